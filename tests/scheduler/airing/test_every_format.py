"""What has to hold whichever system wrote the log."""

from datetime import date, timedelta

import pytest

from scheduler.clock import ONE_DAY
from scheduler.errors import Refused
from scheduler.models import Outcome, Play
from scheduler.workflows.airing.marking import mark
from tests.scheduler.airing.playout import (
    FORMATS,
    Played,
    as_planned,
    azuracast_json,
    load_log,
    outcomes,
    rivendell,
    with_music,
)
from tests.scheduler.builders import MONDAY, WEEK, add_breaks, add_channel, air, ask

AIRED, MISSED, UNKNOWN = "aired", "missed", "unconfirmed"
USUAL = (rivendell, azuracast_json)
LESS_OFTEN = [pytest.mark.slow, pytest.mark.one_database]  # the other formats lead to the same queries


@pytest.fixture(params=[pytest.param(each, marks=[] if each in USUAL else LESS_OFTEN) for each in FORMATS])
def write(request):
    return request.param


@pytest.fixture
def log(channel, write):
    return lambda plays, on=MONDAY: load_log(channel, write(with_music(plays, channel, on)), on)


def test_late_spots_have_aired_and_an_absent_one_is_missed(aired, log):
    plays = as_planned(day := aired(), late=240)
    summary = log(plays[:2] + plays[3:])
    assert outcomes(day) == [AIRED, AIRED, MISSED, AIRED, AIRED, AIRED]
    assert str(summary) == "5 aired, 0 cut short, 1 missed, 0 unconfirmed"
    assert day.slots.first().play.at == plays[0].at
    assert log(plays[:2] + plays[3:]).is_empty


def test_a_spot_in_no_slot_is_listed_and_music_is_not(aired, log):
    plays = as_planned(aired())
    summary = log([*plays, plays[0]._replace(at=plays[0].at.replace(hour=15), id="")])
    [stray] = summary.findings["Played, but in no slot"]
    assert stray.startswith("15:20:00")


def test_a_log_of_part_of_the_day_leaves_the_rest_unconfirmed(aired, channel, write):
    plays = with_music(as_planned(day := aired()), channel, MONDAY)
    load_log(channel, write([play for play in plays if play.at.hour < 9]))
    assert outcomes(day) == [AIRED] * 4 + [UNKNOWN] * 2
    load_log(channel, write([play for play in plays if play.at.hour >= 9]))
    assert outcomes(day) == [AIRED] * 6


def test_a_persons_word_stands(aired, channel, log, operator):
    plays = as_planned(day := aired())
    first, _, third, *_ = day.slots.all()
    mark(channel, MONDAY, [first.start], Outcome.MISSED, operator.user)
    log(plays[:2] + plays[3:])
    mark(channel, MONDAY, [third.start], Outcome.AIRED, operator.user)
    assert len(log(plays[:2] + plays[3:]).findings["Doubts"]) == 2
    assert outcomes(day)[:3] == [MISSED, AIRED, AIRED]


def test_a_late_spot_from_before_midnight_is_in_the_next_dates_log(aired, log):
    plays = as_planned(day := aired("20:20", "23:59", "01:20"), late=120)
    log(plays)
    assert outcomes(day) == [AIRED] * 2 + [UNKNOWN] * 4
    log(plays, WEEK[1])
    log(plays)
    assert outcomes(day) == [AIRED] * 6


@pytest.mark.parametrize("order", [1, -1])
def test_a_spot_from_before_midnight_is_missed_only_when_both_dates_lack_it(aired, log, order):
    plays = as_planned(day := aired("20:20", "23:50", "23:58", "00:05", "01:20"))
    del plays[5]
    first, second = WEEK[:2][::order]
    log(plays, first)
    assert outcomes(day)[5] == UNKNOWN
    log(plays, second)
    assert outcomes(day) == [AIRED] * 5 + [MISSED] + [AIRED] * 4


def test_the_day_on_which_the_clocks_go_forward(aired, log):
    plays = as_planned(day := aired("00:20", "00:58", "02:20", "03:20", on=date(2027, 3, 27)), late=180)
    assert f"{plays[2].at:%H:%M}" == "02:01"
    log(plays[:4] + plays[5:], date(2027, 3, 28))
    assert outcomes(day) == [AIRED] * 4 + [MISSED] + [AIRED] * 3
    assert day.slots.all()[2].play.at.timestamp() == plays[2].at.timestamp()


def test_the_hour_that_the_clocks_repeat(aired, log):
    plays = as_planned(day := aired("00:20", "01:20", "02:20", on=date(2027, 10, 30)), late=60)
    log(plays, date(2027, 10, 31))
    assert outcomes(day) == [AIRED] * 8
    assert max(abs(s.play.at - day.day.instant(s.start)) for s in day.slots.all()) < timedelta(minutes=2)


def test_a_miss_in_the_repeated_hour_needs_a_log_that_tells_the_two_apart(aired, log, write):
    plays = as_planned(day := aired("00:20", "01:20", "02:20", on=date(2027, 10, 30)))
    log(plays[:2] + plays[3:], date(2027, 10, 31))
    if write in (rivendell, azuracast_json):
        assert outcomes(day) == [AIRED] * 2 + [MISSED] + [AIRED] * 5
    else:
        assert sorted(outcomes(day)) == [AIRED] * 7 + [UNKNOWN]


def tried(load):
    try:
        return load().warnings[0]
    except Refused as refusal:
        return str(refusal)


def test_another_days_log_marks_nothing_missed(aired, channel, write):
    aired()
    add_breaks(channel, "07:20", "12:20", "14:20", length=60, on=WEEK[1])
    text = write(with_music(as_planned(aired(on=WEEK[1])), channel, WEEK[1]))
    answer = tried(lambda: load_log(channel, text, MONDAY))
    assert any(words in answer for words in ("another day", "has no row of 2027-07-19"))
    assert not Play.objects.filter(outcome=MISSED).exists()


def test_another_channels_log_marks_nothing_missed(aired, log):
    add_breaks(other := add_channel("am"), "07:20", "12:20", "14:20", "16:20", length=30)
    ask(other, "Bakery", whole_spots=True)
    aired()
    assert "another" in tried(lambda: log(as_planned(air(other))))
    assert not Play.objects.filter(outcome=MISSED).exists()


def test_a_log_that_matches_nothing_is_questioned(aired, log):
    at = as_planned(aired())[0].at
    with pytest.raises(Refused, match="nothing is marked missed"):
        log([Played(at, "Weather", cart=5)])
    with pytest.raises(Refused, match="no approved slot on 2027-07-26"):
        log([Played(at + 7 * ONE_DAY, "Rolls", cart=1001)], MONDAY + 7 * ONE_DAY)
    assert not Play.objects.exists()


def test_a_spot_cut_short_by_hand_has_no_played_length(aired, channel, operator):
    text = rivendell(as_planned(day := aired()))
    load_log(channel, text)
    mark(channel, MONDAY, [day.slots.first().start], Outcome.CUT_SHORT, operator.user)
    [failure] = load_log(channel, text).findings["Missed or cut short"]
    assert failure.endswith(": cut short at 07:20:00")


def test_a_log_that_changes_no_outcome_still_counts_for_the_night_before(aired, channel, log, operator):
    plays = as_planned(day := aired("20:20", "23:50", "23:58", "00:05", "01:20"))
    del plays[5]
    mark(channel, MONDAY, [slot.start for slot in day.slots.all()[6:]], Outcome.AIRED, operator.user)
    summary = log(plays, WEEK[1])
    assert (summary.added, summary.changed, summary.is_empty) == ([], [], False)
    assert log(plays, WEEK[1]).is_empty
    log(plays)
    assert outcomes(day)[5] == MISSED
