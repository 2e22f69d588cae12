"""A log proves what it lists. When in doubt a spot is unconfirmed, and is named with the reason."""

import json
from datetime import date, timedelta
from pathlib import Path

import pytest

from scheduler.clock import ONE_DAY
from scheduler.formats.options import Options
from scheduler.models import Advertisement
from scheduler.workflows.files.loading import load
from tests.scheduler.airing.playout import (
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

CASES = Path(__file__).parent / "cases"
TUESDAY = date(2026, 11, 10)
LONG_TITLE = "Open late on Fridays and Saturdays in November"
AIRED, MISSED, UNKNOWN = "aired", "missed", "unconfirmed"
ALL_AIRED = "12 aired, 0 cut short, 0 missed, 0 unconfirmed"


@pytest.fixture
def day(channel, set_now):
    """The day of the cases: three advertisers in each of four breaks, always in this order."""
    set_now("2026-11-01T00:00Z")
    add_breaks(channel, "07:20", "08:20", "09:20", "13:20", length=90)
    titles = {"Corner Bakery": "Fresh rolls", "Hill Garage": "Winter tyres", "Café Lumen": LONG_TITLE}
    for cart, (name, title) in enumerate(titles.items(), start=1001):
        ask(channel, name, first=TUESDAY, whole_spots=True, max_per_break=1)
        advertise(name, title, cart=str(cart))
    schedule = air(channel, TUESDAY)
    for slot, advertisement in zip(schedule.slots.all(), list(Advertisement.objects.all()) * 4, strict=True):
        slot.advertiser, slot.advertisement = advertisement.advertiser, advertisement
        slot.save()
    set_now("2026-11-11T12:00Z")
    return schedule


@pytest.fixture
def log(channel, day):
    return lambda text, **options: load_log(channel, text, TUESDAY, **options)


def case(name):
    return (CASES / name).read_text()


def rows(*places):
    header, *lines = case("s13-whole-day.csv").splitlines(keepends=True)
    return "".join([header, *(lines[place] for place in places)])


def reasons(summary):
    return [line.partition(": ")[2] for line in summary.findings["Unconfirmed"]]


@pytest.mark.parametrize(
    "names",
    [
        ["s13-first-part.csv", "s13-second-part.csv"],
        ["s13-second-part.csv", "s13-first-part.csv"],
        ["s13-whole-day.csv", "s13-one-advertiser.csv"],
        ["s13-one-advertiser.csv", "s13-whole-day.csv"],
    ],
)
def test_a_log_in_parts_misses_nothing(log, day, names):
    for name in names:
        log(case(name))
        assert MISSED not in outcomes(day)
    assert outcomes(day) == [AIRED] * 12


def test_a_later_log_never_turns_aired_into_missed(log, day):
    log(case("s13-whole-day.csv"))
    for text in (rows(0, 1, 2, 3, 5, 6, 7, 8, 11), case("s15-status.csv")):
        assert "missed in this log, but stays aired" in log(text).findings["Doubts"][0]
        assert outcomes(day) == [AIRED] * 12


def test_a_later_log_without_lengths_leaves_a_cut(log, day):
    log("time,title,played\n07:20:02,Fresh rolls,12\n")
    log(case("s13-whole-day.csv"))
    assert outcomes(day) == ["cut short"] + [AIRED] * 11


def test_the_command_names_each_unconfirmed_spot_and_says_why(day, fairslot):
    output = fairslot("load", "aired", CASES / "s13-one-advertiser.csv", "--channel", "fm", "--date", TUESDAY)
    assert "4 aired, 0 cut short, 0 missed, 8 unconfirmed" in output
    assert output.count("The log has no spot of Café Lumen at all") == 3
    assert output.count("The log runs only from 07:20:32 to 13:20:32.") == 2


def test_a_title_that_is_cut_has_aired_with_a_doubt(log):
    summary = log(case("s14-cut-titles.csv"))
    assert str(summary) == ALL_AIRED
    assert ["Only the start" in doubt for doubt in summary.findings["Doubts"]] == [True] * 4


@pytest.mark.parametrize(
    "title",
    [
        LONG_TITLE[:16],
        f"{LONG_TITLE[:21]}...",
        f"Cafe Lumen - {LONG_TITLE}"[:30],
        rf"C:\Ads\{LONG_TITLE}"[:32],
    ],
)
def test_a_log_with_cut_titles_still_shows_a_miss(log, day, title):
    log(rows(*range(5), *range(6, 12)).replace(LONG_TITLE, title))
    assert outcomes(day) == [AIRED] * 5 + [MISSED] + [AIRED] * 6


@pytest.mark.parametrize(("title", "times"), [("Open lat", 1), (f"AD {LONG_TITLE} v2", 1), ("SPOT 77", 4)])
def test_a_row_that_may_be_the_spot_is_named(log, title, times):
    summary = log(case("s13-whole-day.csv").replace(LONG_TITLE, title, times))
    assert "0 missed" in str(summary)
    assert reasons(summary)[0] == f"Row 4, “{title}” at 07:21:02, matches no spot and may be this one."


def test_a_song_in_a_spots_place_leaves_it_missed(log, day):
    log(case("s13-whole-day.csv").replace("08:20:32,Winter tyres", "08:20:32,Yellow river"))
    assert outcomes(day) == [AIRED] * 4 + [MISSED] + [AIRED] * 7


@pytest.mark.parametrize(("moved_up", "outcome"), [(0, UNKNOWN), (30, MISSED)])
def test_an_advertiser_without_a_row_is_hidden_unless_it_was_left_no_time(log, day, moved_up, outcome):
    plays, early = as_planned(day, late=2), as_planned(day, late=2 - moved_up)
    log(libretime(plays[0::3] + early[2::3]))
    assert outcomes(day) == [AIRED, outcome, AIRED] * 4


def test_absent_hours_are_named(log, day, channel):
    assert (
        reasons(log(rows(0, 1, 2, 9, 10, 11))) == ["The log has no rows between 07:21:02 and 13:20:02."] * 6
    )
    plays = with_music(as_planned(day), channel, TUESDAY)
    summary = log(libretime([play for play in plays if play.at.hour != 9]))
    assert reasons(summary) == ["The log has no rows between 08:53:00 and 10:03:00."] * 3


def test_a_break_that_is_absent_while_music_plays_is_missed(log, day, channel):
    plays = [play for play in as_planned(day) if play.at.hour != 9]
    log(libretime(with_music(plays, channel, TUESDAY)))
    assert outcomes(day) == [AIRED] * 6 + [MISSED] * 3 + [AIRED] * 3


@pytest.mark.parametrize(("has_history", "outcome"), [(True, MISSED), (False, UNKNOWN)])
@pytest.mark.one_database
def test_an_advertisers_only_spot_is_missed_if_earlier_logs_listed_it(aired, channel, has_history, outcome):
    days = aired("07:20"), aired(on=MONDAY + ONE_DAY)
    if has_history:
        load_log(channel, libretime(as_planned(days[0])))
    on = days[1].date
    load_log(channel, libretime(with_music(as_planned(days[1])[:1], channel, on)), on)
    assert outcomes(days[1]) == [AIRED, outcome]


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("s15-status.csv", {}, "Row 6 has “Missed” under “Status”."),
        ("s15-zara.log", {"columns": (("ACTION", "title"),)}, "Row 12 has “error” under “ACTION”."),
        ("s15-played-flag.csv", {}, "Row 6 has “0” under “played”."),
    ],
)
def test_a_row_that_says_it_did_not_play_is_missed(log, day, name, options, cause):
    summary = log(case(name), **options)
    assert outcomes(day) == [AIRED] * 4 + [MISSED] + [AIRED] * 7
    assert summary.findings["Missed or cut short"][0].endswith(f"missed. {cause}")
    assert "ignored" not in str(summary.warnings)


def test_other_columns_and_words_for_whether_it_played(day, channel):
    expected = {
        ("Result", "OK", "NOT_PLAYED"): MISSED,
        ("Play state", "Played", "Failed to play"): MISSED,
        ("Status", "", "Skipped by operator"): MISSED,
        ("Event", "play", "Error: file not found"): MISSED,
        ("Anything", "", "pre-empted"): MISSED,
        ("Aired", "Yes", "No"): MISSED,
        ("Played", "TRUE", "FALSE"): MISSED,
        ("Played", "0:30", "0:00"): MISSED,
        ("Skipped", "0", "1"): MISSED,
        ("Status", "Played", "Pending"): UNKNOWN,
        ("Status", "Played", "Played with errors"): UNKNOWN,
        ("Status", "Gespielt", "Übersprungen"): UNKNOWN,
        ("Played", "x", ""): UNKNOWN,
        ("Error", "", "E42"): UNKNOWN,
        ("Notes", "", "for the one we missed"): UNKNOWN,
        ("Status", "Played", "Completed"): AIRED,
        ("Status", "No error", "No error"): AIRED,
        ("Listeners", "1", "0"): AIRED,
        ("Album", "Hits", "Missing you"): AIRED,
    }
    _, *lines = (line.split(",") for line in case("s13-whole-day.csv").splitlines())
    headlines = {
        AIRED: ALL_AIRED,
        MISSED: "11 aired, 0 cut short, 1 missed, 0 unconfirmed",
        UNKNOWN: "11 aired, 0 cut short, 0 missed, 1 unconfirmed",
    }
    for (heading, usual, odd), outcome in expected.items():
        cells = ([*line, odd if place == 4 else usual] for place, line in enumerate(lines))
        text = table(f"Air Time,Title,{heading}", cells)
        summary = load("aired", channel, text.encode(), Options(date=TUESDAY), dry_run=True)
        assert summary.headline == headlines[outcome], (heading, usual, odd)


@pytest.mark.parametrize(
    ("first", "second", "outcome"), [("start", "error", UNKNOWN), ("error", "start", AIRED)]
)
def test_two_rows_for_one_spot(log, day, first, second, outcome):
    line = "08:20:32\t{}\tC:\\Spots\\Winter tyres.mp3\n"
    text = case("s15-zara.log").replace(line.format("error"), line.format(first) + line.format(second))
    log(text, columns=(("ACTION", "title"),))
    assert outcomes(day) == [AIRED] * 4 + [outcome] + [AIRED] * 7


def test_a_players_error_says_nothing_of_a_live_read(log, day):
    Advertisement.objects.filter(title="Winter tyres").update(script="Stay safe.", cart="")
    assert reasons(log(case("s15-status.csv"))) == ["It is read live, which no player records."]


def test_a_script_whose_cart_plays_can_be_missed(log, day):
    Advertisement.objects.filter(title="Winter tyres").update(script="Stay safe.")
    log(rows(*range(4), *range(5, 12)))
    assert outcomes(day)[4] == MISSED


def test_rivendell_did_not_play_a_row_of_no_length(log, day):
    first, *rest = as_planned(day)
    log(rivendell([first._replace(seconds=0), *rest]))
    assert outcomes(day) == [MISSED] + [AIRED] * 11


def test_libretimes_early_end_means_cut_short(log, day):
    first, *rest = as_planned(day)
    log(libretime([first._replace(seconds=12), *rest]))
    assert [(s.outcome, s.play.seconds) for s in day.slots.all()] == [("cut short", 12)] + [
        (AIRED, None)
    ] * 11


def test_one_page_of_azuracasts_answer_is_warned_of(log, day):
    page = {"page": 1, "total_pages": 3, "rows": json.loads(azuracast_json(as_planned(day)[6:]))}
    assert log(json.dumps(page)).warnings == [
        "This is one page of 3 in AzuraCast's answer. Load the others too."
    ]
    assert outcomes(day) == [UNKNOWN] * 6 + [AIRED] * 6


@pytest.mark.parametrize("write", [azuracast, azuracast_json])
def test_azuracast_plays_no_spots_during_a_live_show(log, day, channel, write):
    plays = as_planned(day)
    live = Played(plays[6].at - timedelta(minutes=1), "Live", "DJ")
    text = write(with_music([*plays[:6], live, *plays[9:]], channel, TUESDAY))
    text = text.replace("DJ,General,", "DJ,,Sam").replace('"DJ"}', '"DJ"}, "streamer": "Sam"')
    assert reasons(log(text)) == ["The log shows a live show by Sam, whose spots it does not record."] * 3
