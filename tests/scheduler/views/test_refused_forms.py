"""Where a form's errors are shown, and what the request form says before it is saved."""

from datetime import date

import pytest

from scheduler.models import Advertiser, Request
from scheduler.workflows.people import throttle
from tests.scheduler.builders import add_breaks, ask, typed
from tests.scheduler.pages import filled_in, soup, words

MORNINGS = ("daily", "10:00", "11:00")


@pytest.fixture
def send(channel, sign_in):
    add_breaks(channel, "10:20")
    bakery = Advertiser.objects.create(name="Bakery")
    client = sign_in(bakery)

    def post(*rows, **fields):
        return client.post(f"{bakery.get_absolute_url()}new-request/", typed(channel, *rows, **fields))

    return post


def first_thing(page):
    return " ".join(soup(page).select_one("main > *").get_text(" ").split())


def test_the_request_form_opens_with_its_errors(send):
    page = send(MORNINGS, ("Someday", "10:00", "11:00"), min_length="", campaign="Spring")
    links = soup(page).select("main > :first-child a")
    assert [link.text.partition(":")[0] for link in links] == ["Length", "Row 2, Days"]
    assert all(soup(page).select_one(link["href"]) for link in links)
    assert soup(page).find(id="id_campaign")["value"] == "Spring"
    assert first_thing(send()).startswith("Choose when you would like to be heard")


@pytest.mark.parametrize(
    ("address", "button", "fields", "error"),
    [
        ("/new-advertiser/", "Save", {"name": "A", "separation": "999"}, "Minutes between its spots: Ensure"),
        ("/channels/fm/settings/", "Save", {"time_zone": "Nowhere"}, "Time zone:"),
        ("/dayparts/", "Save", {"form-3-days": "Someday"}, "Row 4, Days:"),
        ("/channels/fm/blocks/", "See what", {"first_day": "2020-01-01"}, "has passed"),
    ],
)
def test_so_do_the_other_forms(operator, channel, address, button, fields, error):
    assert error in first_thing(operator.post(*filled_in(operator.get(address), button, **fields)))


def test_too_many_attempts_keep_the_address(client, db):
    for _ in range(throttle.MOST_FOR_BOTH + 1):
        page = client.post("/sign-in/", {"username": "ann@example.org", "password": "wrong"})
    assert (page.status_code, soup(page).find(id="id_username").get("value")) == (429, "ann@example.org")


def test_there_is_no_estimate_for_what_save_would_refuse(send, channel):
    channel.spot_lengths = [30]
    channel.save()
    page = send(MORNINGS, min_length="45 s", spots_per_week=5, check=1)
    assert words(page, "#estimate") == (
        "This cannot be saved yet. Length: FM sells spots of these lengths only: 30 s."
    )
    ask(channel, "Bakery")
    assert "cannot be saved yet. These dates overlap" in words(send(MORNINGS, check=1), "#estimate")


def test_a_request_wholly_in_the_past_is_refused(send):
    page = send(MORNINGS, first_day="2026-03-01", last_day="2026-12-30")
    assert first_thing(page).startswith("Last day: All of these days have passed.")
    assert not Request.objects.exists()
    on_air = "2026-12-31"  # until 06:00
    assert send(MORNINGS, first_day="2026-03-01", last_day=on_air).status_code == 302


def test_a_stored_request_that_has_ended_can_still_be_corrected(operator, channel):
    asked = ask(channel, "Bakery", first=date(2026, 3, 1), last=date(2026, 3, 31))
    operator.post(*filled_in(operator.get(asked.get_absolute_url()), "Save", last_day="2026-03-30"))
    assert Request.objects.get().last_day == date(2026, 3, 30)


def test_past_its_limit_only_the_estimate_pauses(send, operator, set_now, monkeypatch):
    monkeypatch.setattr(throttle, "MOST_ESTIMATES", 2)
    said = [words(send(MORNINGS, check=1), "#estimate .notice")[:14] for _ in range(3)]
    assert said == ["Estimate: abou", "Estimate: abou", "The estimate w"]
    assert throttle.may_estimate(operator.user)
    stroke = {"stroke-days": "Mon", "stroke-start": "15:00", "stroke-end": "16:00"}
    assert "15:00" in words(send(MORNINGS, check=1, live=1, **stroke), "#chosen")
    assert send(MORNINGS).status_code == 302
    set_now("2027-01-01T00:01Z")
    assert words(send(MORNINGS, check=1), "#estimate .notice").startswith("Estimate: about")
