"""The traps of each playout system's log."""

import random
from datetime import timedelta

import pytest
from django.core.management import CommandError

from scheduler.errors import Refused
from scheduler.models import Play
from scheduler.workflows.files.exporting import export
from tests.scheduler.airing.playout import (
    FORMATS,
    Played,
    as_planned,
    azuracast,
    azuracast_json,
    libretime,
    load_log,
    outcomes,
    rivendell,
    table,
    with_music,
)
from tests.scheduler.builders import MONDAY, add_breaks, advertise, air, ask

ALL_AIRED = ["aired"] * 6


def test_rivendell_gives_back_the_id_and_the_cart_of_the_traffic_log(aired, channel):
    day = aired()
    lines = export(channel, "rivendell", MONDAY).content.decode().splitlines()
    report = [
        f"{x[:8]} {x[:8]} {x[60:68]} {x[60:68]} {x[10:16]} {'From the library':34} {x[69:]}" for x in lines
    ]
    assert load_log(channel, "\r\n".join(report)).findings["Doubts"] == []
    assert outcomes(day) == ALL_AIRED


def test_rivendell_rounds_down_and_shows_cuts_and_pauses(aired, channel):
    rounded, cut, paused, *rest = as_planned(day := aired())
    resumed = paused._replace(at=paused.at + timedelta(seconds=50), seconds=17)
    plays = [rounded._replace(seconds=29), cut._replace(seconds=12), paused._replace(seconds=12), resumed]
    summary = load_log(channel, rivendell(plays + rest))
    assert outcomes(day) == ["aired", "cut short", *ALL_AIRED[2:]]
    assert summary.findings["Played, but in no slot"] == []


def test_rivendell_matches_a_spot_inserted_by_hand_by_its_cart(aired, channel):
    first, *rest = as_planned(day := aired(), late=90)
    load_log(channel, rivendell([first._replace(id="", title="Other words"), *rest]))
    assert outcomes(day) == ALL_AIRED


@pytest.mark.parametrize(
    "changes",
    [
        [("  1001", "001001"), ("  1002", "001002")],
        [("  1001", "1001"), ("  1002", "1002")],
        [("00:00:30 00:00:30   1001", "0:00:30 00:00:30   1001")],
        [("Rolls  ", "Rolls🥐")],
        [("Rolls" + " " * 29, "12:00:00 00:00:05 Ünder 34 letters")],
        [("\r\n", "\n")],
    ],
)
@pytest.mark.slow
@pytest.mark.one_database
def test_rivendells_fields_are_found_by_their_shape(aired, channel, changes):
    text = rivendell(as_planned(day := aired(), late=3000))  # so late that only the ids can match
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    load_log(channel, text)
    assert outcomes(day) == ALL_AIRED


def test_an_empty_or_damaged_report_is_refused(aired, channel):
    text = rivendell(as_planned(aired()))
    with pytest.raises(Refused, match="check the report's settings"):
        load_log(channel, "")
    with pytest.raises(Refused, match="Line 7"):
        load_log(channel, text + "09:20:00 09:2")


def test_libretime_may_have_other_columns_first(aired, channel):
    header, *rows = libretime(as_planned(day := aired())).splitlines()
    load_log(channel, "\n".join([f"show,{header}", *(f"Breakfast,{row}" for row in rows)]))
    assert {(slot.outcome, slot.play.seconds, slot.play.source) for slot in day.slots.all()} == {
        ("aired", None, "LibreTime history")  # its times prove a start, and not a length
    }


def test_libretime_once_left_commas_unquoted(channel, set_now):
    add_breaks(channel, "07:20", "08:20", length=30)
    ask(channel, "Bakery")
    advertise("Bakery", "Rolls, pies, and more")
    plays = as_planned(day := air(channel))
    plays += [Played(plays[0].at.replace(hour=9), 'A 12" mix', "Earth, Sea & Sky")]
    set_now("2027-12-01T00:00Z")
    load_log(channel, libretime(plays).replace('""', "\0").replace('"', "").replace("\0", '"'))
    assert outcomes(day) == ["aired"] * 2


def test_azuracast_once_had_other_columns(aired, channel):
    day = aired()
    rows = [[f"{p.at:%F}", f"{p.at:%I:%M%p}", 3, 0, 1, 0, p.title, p.artist] for p in as_planned(day)]
    load_log(channel, table("Date,Time,Listeners,Delta,Likes,Dislikes,Track,Artist", rows))
    assert {(slot.outcome, slot.play.source) for slot in day.slots.all()} == {("aired", "AzuraCast timeline")}


@pytest.mark.parametrize(
    ("write", "second"), [(azuracast, "unconfirmed"), (azuracast_json, "unconfirmed"), (libretime, "missed")]
)
@pytest.mark.one_database
def test_azuracast_makes_one_row_of_the_same_item_twice_running(channel, set_now, write, second):
    add_breaks(channel, "07:20", length=60)
    ask(channel, "Bakery", whole_spots=True)
    advertise("Bakery", "Rolls")
    plays = as_planned(day := air(channel))
    set_now("2027-12-01T00:00Z")
    load_log(channel, write(with_music(plays[:1], channel, MONDAY)))
    assert outcomes(day) == ["aired", second]


def test_a_song_with_an_advertisements_title_is_a_doubt(aired, channel):
    first, *rest = as_planned(aired())
    [doubt] = load_log(channel, libretime([first._replace(artist="The Band"), *rest])).findings["Doubts"]
    assert "Only the title matches" in doubt


def test_another_advertisement_of_the_advertiser_is_recorded_as_heard(aired, channel):
    plays = as_planned(day := aired())
    advertise("Bakery", "Pies")
    load_log(channel, libretime([p._replace(title=p.title.replace("Rolls", "Pies")) for p in plays]))
    assert {(str(slot.heard), slot.outcome) for slot in day.slots.whole()} == {
        ("Pies", "aired"),
        ("Films", "aired"),
    }


def test_any_table_loads_once_its_columns_are_named(aired, fairslot, tmp_path):
    day = aired()
    rows = [f"{p.at:%d.%m.%Y %T}.250;{p.cart};00:29,9" for p in as_planned(day)]
    (path := tmp_path / "log.txt").write_text("\n".join(["Wann;Was;Gespielt", *rows]))
    command = ["load", "aired", path, "--channel", "fm"]
    with pytest.raises(CommandError, match="--date"):
        fairslot(*command)
    with pytest.raises(CommandError, match="--column"):
        fairslot(*command, "--date", MONDAY)
    command += [
        "--date",
        MONDAY,
        "--column",
        "Wann=time",
        "--column",
        "Was=code",
        "--column",
        "Gespielt=played",
    ]
    assert "6 aired" in fairslot(*command, "--dry-run")
    assert not Play.objects.exists()
    fairslot(*command)
    assert {(slot.outcome, slot.play.seconds) for slot in day.slots.all()} == {("aired", 29)}


@pytest.mark.slow
@pytest.mark.parametrize("write", FORMATS)
def test_a_damaged_log_loads_or_is_refused(aired, channel, write):
    chance, text, results = random.Random(write.__name__), write(as_planned(aired())), set()
    for _ in range(60):
        place, odd = (
            chance.randrange(len(text)),
            chance.choice(["", "9", "99999", '"', ",", "\n", "\0", "-", "²"]),
        )
        try:
            load_log(channel, text[:place] + odd + text[place + chance.choice([0, 1, 5, 9999]) :])
            results.add("loaded")
        except Refused:
            results.add("refused")
    assert results == {"loaded", "refused"}
