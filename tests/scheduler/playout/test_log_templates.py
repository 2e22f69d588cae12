"""A log in a channel's own layout, the page that sets it, and downloads of several days."""

import csv
import io
from zipfile import ZipFile

import pytest
from django.core.management import CommandError

from scheduler.errors import Missing, Refused
from scheduler.models import Advertisement, Advertiser, Channel
from scheduler.workflows.files.exporting import export
from scheduler.workflows.people import api_tokens
from tests.scheduler.builders import MONDAY, WEEK, add_breaks, air
from tests.scheduler.pages import filled_in, soup

PAGE = "/channels/fm/playout/"


@pytest.fixture(autouse=True)
def bakery_first(monday):
    rolls, films = Advertisement.objects.order_by("pk")
    for slot, each in zip(monday.slots.all(), [rolls, films] * 3, strict=True):
        monday.slots.filter(pk=slot.pk).update(advertiser=each.advertiser, advertisement=each)


def log(line, **settings):
    Channel.objects.update(log_line=line, **settings)
    return export(Channel.objects.get(), "log", MONDAY)


@pytest.mark.parametrize(
    ("layout", "name", "second_line"),
    [
        ("playit", "2027-07-19.pipl", "07:20:00\t1002"),
        ("djb", "Mon_Traf.log", "0701 01002"),
        ("wireready", "071927.log", f"07:20:30 1002     {'Films':30} 00:00:30"),
        ("csv", "2027-07-19.csv", "2027-07-19,07:20:30,1002,30,Cinema,Films"),
    ],
)
def test_a_ready_made_layout_is_previewed_saved_and_downloaded(operator, layout, name, second_line):
    page = operator.get(PAGE, {"layout": layout})
    assert soup(page).pre.text.splitlines()[1] == second_line
    assert Channel.objects.get().log_line == Channel().log_line
    operator.post(*filled_in(page, "Save playout settings"))
    assert Channel.objects.get().playout_formats == ["playlists", "log"]
    file = operator.get("/channels/fm/files/", {"format": "log", "date": MONDAY, "anyway": 1})
    lines = file.getvalue().decode().split("\r\n")
    assert (file.filename, len(lines), lines[0][0], lines[1]) == (name, 7, second_line[0], second_line)


def test_every_field_and_way_of_writing_it():
    line = "{{{date:%a %d.%m.%y}}} {time:%H%M%S} {seconds:>4} {cart:06} {title:3}/{advertiser:8}/{file} {id}"
    assert log(line, audio_folder="D:\\Spots").content.decode().splitlines()[1] == (
        f"{{Mon 19.07.27}} 072030   30 001002 Fil/Cinema  /D:\\Spots\\001002_Films.wav "
        f"20270719T062030Z-{Channel.objects.get().pk}"
    )


@pytest.mark.parametrize("separator", ",;|\t")
def test_a_name_stays_text_in_its_own_column(separator):
    Advertiser.objects.filter(name="Bakery").update(name='=SUM(1;2),"x"|y\tz\r\n07:00:00 {cart}')
    file = log(separator.join(["{time}", "{advertiser}", "{cart}"]).replace("\t", "{tab}"))
    rows = list(csv.reader(io.StringIO(file.content.decode()), delimiter=separator))
    assert [row[2:] for row in rows] == [["1001"], ["1002"]] * 3
    assert rows[0][1].startswith("'=SUM")


@pytest.mark.parametrize(
    ("encoding", "title"),
    [("ascii", b"Creme ?? fin"), ("cp1252", b"Cr\xe8me ?? fin"), ("cp1251", b"Creme ?? fin")],
)
def test_fixed_columns_stay_in_place_in_a_narrow_encoding(encoding, title):
    Advertisement.objects.filter(title="Rolls").update(title="Cre\u0300me パン ﬁne")
    assert log("{title:12}{cart}", log_encoding=encoding).content.startswith(title + b"1001\r\n")


@pytest.mark.parametrize(
    ("change", "line", "warnings"),
    [
        ({"cart": ""}, "{cart}", ["have no cart: Bakery"]),
        ({"cart": "DA123456"}, "{cart:5}", ["need more than 5 characters for {cart}: Bakery"]),
        ({"audio": None}, "{file}", ["have no audio: Bakery"]),
        ({"audio": None, "cart": "", "script": "Fresh rolls"}, "{cart}", []),
    ],
)
def test_a_slot_that_a_line_cannot_name_is_left_out(change, line, warnings):
    Advertisement.objects.filter(title="Rolls").update(**change)
    file = log(line)
    assert len(file.content.splitlines()) == 3
    said = [warning for warning in file.warnings if warning.startswith("The log leaves out")]
    assert said == [f"The log leaves out slots that {warning}." for warning in warnings]


@pytest.mark.parametrize(
    ("field", "text", "cause"),
    [
        ("log_line", "{cart", "A brace has no partner"),
        ("log_line", "{cart} {title.__class__}", "is not a field"),
        ("log_line", "{cart} {}", "is not a field"),
        ("log_line", "{cart!r}", "is not a field"),
        ("log_line", "{cart:99999999}", "takes a width up to 999"),
        ("log_line", "{cart:{title}}", "takes a width"),
        ("log_line", "{cart} {time:%n}", "takes a pattern"),
        ("log_line", "{cart}\n{cart}", "cannot hold the character"),
        ("log_line", "{time}", "has to say what to play"),
        *(
            ("log_name", name, "Use only letters")
            for name in ("../x", "a\\b", "..", ".fairslot", "%D", "C:x")
        ),
    ],
)
def test_a_faulty_template_is_refused_with_its_cause(operator, field, text, cause):
    page = operator.post(*filled_in(operator.get(PAGE), "Save playout settings", **{field: text}))
    assert cause in page.text
    assert getattr(Channel.objects.get(), field) == getattr(Channel(), field)


def test_a_preview_saves_nothing_and_needs_no_approved_day(operator, set_now):
    set_now("2027-08-02T12:00Z")
    page = operator.post(*filled_in(operator.get(PAGE), "Preview", log_line="{cart:06} <{title}>"))
    assert soup(page).pre.text == "001002 <Fresh rolls>"
    assert Channel.objects.get().log_line == Channel().log_line


def test_the_other_settings_leave_these_alone(operator):
    Channel.objects.update(audio_folder="D:\\Spots", playlist_name="%a%H")
    operator.post(*filled_in(operator.get("/channels/fm/settings/"), "Save channel", name="Harbour"))
    assert Channel.objects.values_list("name", "audio_folder", "playlist_name").get() == (
        "Harbour",
        "D:\\Spots",
        "%a%H",
    )


def test_a_download_of_several_days(channel, operator, fairslot, tmp_path):
    air(channel, WEEK[2])
    token = {"Authorization": f"Bearer {api_tokens.add(operator.user, 'Studio')}"}
    expected = {"playlists": 8, "log": 3, "rivendell": 3}  # Tuesday's log holds the end of Monday
    for kind, count in expected.items():
        output = tmp_path / "days.zip"
        fairslot(
            "export", "--channel", "fm", "--date", MONDAY, "--days", 3, "--format", kind, "--output", output
        )
        page = operator.get("/channels/fm/files/", {"format": kind, "date": MONDAY, "days": 3, "anyway": 1})
        api = operator.get(f"/api/v1/channels/fm/days/{MONDAY}/exports/{kind}?days=3", headers=token)
        assert page.getvalue() == api.getvalue() == output.read_bytes()
        assert len(ZipFile(output).namelist()) == count
        assert "Not approved, and so left out: 2027-07-20." in api["Fairslot-Warnings"]
    assert len(export(channel, "csv", MONDAY, days=3).content.splitlines()) == 13
    assert export(channel, "ics", MONDAY, days=3).content.count(b"BEGIN:VEVENT") == 6


def test_a_range_that_cannot_be_downloaded(channel, fairslot):
    channel.log_name = "%a.log"
    for kind, days, cause in [
        ("log", 8, "round again after 7 days"),
        ("csv", 32, "1 and 31"),
        ("csv", 0, "1 and 31"),
    ]:
        with pytest.raises(Refused, match=cause):
            export(channel, kind, MONDAY, days=days)
    with pytest.raises(Missing):
        export(channel, "log", WEEK[3], days=2)
    with pytest.raises(CommandError, match="--output"):
        fairslot("export", "--channel", "fm", "--date", MONDAY, "--days", 2, "--format", "log")


def test_a_break_that_runs_past_midnight_stays_in_one_log(channel):
    add_breaks(channel, "23:59:45", length=60)
    tuesday = air(channel, WEEK[1])
    tuesday.slots.exclude(pk=tuesday.slots.first().pk).delete()
    midnight = 18 * 3600
    tuesday.slots.update(start=midnight, end=midnight + 15)
    for line, lines in {"{break_time} {title}": [1, 0], "{time} {title}": [0, 1]}.items():
        channel.log_line = line
        assert [len(export(channel, "log", on).content.splitlines()) for on in WEEK[1:3]] == lines
