from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from scheduler.models import Advertisement, Audio, Upload
from scheduler.workflows.advertising import advertisements
from tests.scheduler.builders import advertise, air
from tests.scheduler.pages import from_a_page, soup, words
from tests.sounds import tone


@pytest.fixture
def send(bakery, sign_in):
    def post(content=None, **fields):
        data = {"title": "Rolls", "rotation": 1} | fields
        data |= {"file": SimpleUploadedFile("rolls.wav", content)} if content else {}
        return client.post(reverse("advertisements", args=[bakery.pk]), data, follow=True)

    post.client = client = sign_in(bakery)
    return post


@pytest.mark.slow
def test_an_upload_takes_its_slots_length_and_waits_for_an_operator(send, operator):
    assert "once the station has approved it" in words(send(tone(29.2), cart="7"))
    rolls = Advertisement.objects.get()
    assert (rolls.length, rolls.status, rolls.cart) == (30, "waiting", "")
    assert "Bakery : Rolls" in words(operator.get(reverse("waiting-advertisements")))
    operator.post(reverse("decline-advertisement", args=[rolls.pk]), {"why": "Too loud"})
    assert "Declined" in (page := words(send.client.get(rolls.get_absolute_url())))
    assert "Too loud" in page
    late = operator.post(reverse("approve-advertisement", args=[rolls.pk]), follow=True)
    assert "no longer waiting" in words(late)


@pytest.mark.parametrize(
    ("content", "fields", "cause"),
    [
        (b"Buy our bread", {}, "not audio"),
        (tone(30)[:200_000], {}, "cut off"),
        (tone(31), {"length": "30 s"}, "lasts 31.0 s, which is too long"),
        (tone(45), {}, "too long for your spots of 30 s"),
        (None, {"length": "30 s"}, "Choose an audio file, or type a script"),
        (None, {"script": "Hello"}, "Say how long it takes"),
        (tone(30), {"first_day": "2027-03-02", "last_day": "2027-03-01"}, "before the first day"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_its_cause_and_keeps_what_was_typed(send, content, fields, cause):
    page = send(content, **fields)
    assert cause in words(page)
    assert soup(page).select_one("[name=title]")["value"] == "Rolls"
    assert not Advertisement.objects.exists()
    assert not Audio.objects.exists()


def test_a_form_sent_twice_acts_once_and_few_can_wait(send, monkeypatch):
    monkeypatch.setattr(advertisements, "MOST_WAITING", 2)
    send(tone(30))
    assert "already an advertisement" in words(send(tone(30)))
    send(tone(30), title="Cakes")
    assert "Withdraw one first" in words(send(tone(30), title="Pies"))
    assert Audio.objects.count() == 2


def test_audio_is_served_whole_or_in_part(send):
    send(content := tone(30))
    url = reverse("listen", args=[Advertisement.objects.get().pk])
    whole = send.client.get(url)
    assert (whole.content, whole["Content-Type"]) == (content, "audio/wav")
    part = send.client.get(url, headers={"range": "bytes=20-99"})
    assert (part.status_code, part.content) == (206, content[20:100])
    assert send.client.get(url, headers={"range": "bytes=9999999-"}).status_code == 416


def test_withdrawn_audio_is_kept_only_if_a_slot_has_carried_it(channel, bakery, set_now):
    aired = advertise("Bakery", "Aired", audio=tone(30))
    air(channel)
    set_now("2027-07-21T00:00Z")
    unused = advertise("Bakery", "Unused", audio=tone(30, 880))
    for each in (aired, unused):
        advertisements.withdraw(each)
    assert list(Audio.objects.values_list("pk", flat=True)) == [aired.audio_id]


def test_an_operators_edit_keeps_the_audio(bakery, operator):
    rolls = advertise("Bakery", "Rolls", audio=tone(30))
    url, fields = reverse("edit-advertisement", args=[rolls.pk]), {"length": "30 s", "rotation": 2}
    operator.post(url, fields | {"title": "Warm rolls"})
    edited = Advertisement.objects.approved().get()
    assert (edited.title, edited.audio_id) == ("Warm rolls", rolls.audio_id)
    assert "withdrawn or replaced" in words(operator.post(url, fields | {"title": "Cold rolls"}))


def test_withdrawing_asks_first(send):
    send(tone(30))
    url = reverse("withdraw-advertisement", args=[Advertisement.objects.get().pk])
    assert "Withdraw “Rolls”?" in words(send.client.post(url, from_a_page()))
    assert (Advertisement.objects.get().status, Audio.objects.count()) == ("waiting", 1)
    for _ in range(2):
        assert "Withdrew “Rolls”" in words(send.client.post(url, {"confirm": 1}, follow=True))
    assert (Advertisement.objects.get().status, Audio.objects.count()) == ("withdrawn", 0)


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"length": 20}, "the spots asked for are of 30 s"),
        ({"first_day": date(2028, 1, 1)}, "no spots are asked for between its first and last day"),
        ({"campaign": "Easter"}, "no request has the campaign “Easter”"),
    ],
)
def test_both_sides_are_told_of_one_that_fits_no_spot(channel, bakery, send, operator, fields, reason):
    rolls = advertise("Bakery", "Rolls", script="Hello", by_operator=False, **fields)
    air(channel)
    assert f"It will not air: {reason}" in words(operator.get(reverse("waiting-advertisements")))
    approved = operator.post(reverse("approve-advertisement", args=[rolls.pk]), {"queue": ""}, follow=True)
    assert f"will not air: {reason}" in words(approved)
    airtime = reverse("advertiser", args=[bakery.pk])
    for client in (operator, send.client):
        page = client.get(rolls.get_absolute_url())
        assert words(page, ".advertisements .badge") == "Fits no spot"
        assert reason in words(page)
        assert "6 coming spots have no advertisement" in words(client.get(airtime))
    advertise("Bakery", "Cakes")
    assert "no advertisement" not in words(send.client.get(airtime))


def kept_in(page):
    return soup(page).select_one("[name=kept][checked]")["value"]


def test_a_refused_form_keeps_its_audio(send):
    advertise("Bakery", "Rolls")
    refused = send(tone(30), script="Hello")
    assert "Use “rolls.wav”, which you chose before" in words(refused)
    again = send(kept=kept_in(refused), script="Hello", title="")
    send(kept=kept_in(again), script="Hello", title="Cakes")
    assert bytes(Advertisement.objects.get(title="Cakes").audio.content) == tone(30)
    assert not Upload.objects.exists()


def test_another_file_replaces_the_kept_audio(send):
    first = send(tone(30), title="")
    second = send(tone(30, 600), title="", kept=kept_in(first))
    assert Upload.objects.count() == 1
    send(tone(30, 880), kept=kept_in(second))
    assert bytes(Audio.objects.get().content) == tone(30, 880)


def test_audio_that_is_not_kept_for_this_person_is_asked_for_again(send, bakery, operator):
    fields = {"title": "Rolls", "rotation": 1, "script": "Hello", "length": "30 s"}
    fields["kept"] = kept_in(send(tone(30), title=""))
    assert "Choose it again" in words(operator.post(reverse("advertisements", args=[bakery.pk]), fields))
    assert not Advertisement.objects.exists()
