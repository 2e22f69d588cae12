from datetime import date, datetime, time, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scheduler.clock import HOUR, Clock

PARIS = Clock("Europe/Paris", time(6))


def readings(day, spans):
    return [tuple(f"{day.local(second):%d %H:%M%z}" for second in span) for span in spans]


@pytest.mark.parametrize(("on", "hours"), [("2027-03-27", 23), ("2027-03-28", 24), ("2027-10-30", 25)])
def test_the_day_of_a_clock_change_is_shorter_or_longer(on, hours):
    assert PARIS.day(date.fromisoformat(on)).length == hours * HOUR


@pytest.mark.parametrize(
    ("on", "expected"),
    [
        (date(2027, 3, 28), [("28 03:00+0200", "28 04:00+0200")]),
        (date(2027, 3, 29), [("29 02:00+0200", "29 04:00+0200")]),
        (date(2027, 10, 31), [("31 02:00+0200", "31 04:00+0100")]),
    ],
)
def test_a_window_covers_what_the_clock_reads(on, expected):
    day = PARIS.day(on - timedelta(days=1))
    assert readings(day, day.window(on, time(2), time(4))) == expected


def test_a_window_inside_the_repeated_hour_comes_twice():
    day = PARIS.day(date(2027, 10, 30))
    assert readings(day, day.window(date(2027, 10, 31), time(2, 10), time(2, 20))) == [
        ("31 02:10+0200", "31 02:20+0200"),
        ("31 02:10+0100", "31 02:20+0100"),
    ]


def test_a_break_occurs_whenever_the_clock_reads_its_start():
    assert PARIS.day(date(2027, 3, 27)).occurrences(date(2027, 3, 28), time(2, 30)) == []
    assert PARIS.day(date(2027, 10, 30)).occurrences(date(2027, 10, 31), time(2, 30)) == [73800, 77400]


def test_a_day_whose_start_is_skipped_begins_at_the_jump():
    day = Clock("Europe/Paris", time(2, 30)).day(date(2027, 3, 28))
    assert day.start == datetime.fromisoformat("2027-03-28T01:00Z")


@pytest.mark.parametrize(
    ("now", "today"), [("2027-07-24T01:15Z", 23), ("2027-07-24T09:59Z", 23), ("2027-07-24T10:00Z", 24)]
)
def test_today_is_the_channels_today(set_now, now, today):
    set_now(now)
    assert Clock("America/New_York", time(6)).today() == date(2027, 7, today)


quarters = st.integers(0, 95).map(lambda n: time(n // 4, n % 4 * 15))
changes = st.sampled_from(
    [
        ("Europe/Paris", date(2027, 3, 28)),
        ("Europe/Paris", date(2027, 10, 31)),
        ("America/Santiago", date(2027, 4, 4)),
        ("America/Santiago", date(2027, 9, 5)),
        ("Australia/Lord_Howe", date(2027, 4, 4)),
    ]
)


@given(changes, st.integers(-1, 1), quarters, quarters, quarters)
def test_windows_agree_with_watching_the_clock(change, shift, day_start, start, end):
    zone, on = change
    day = Clock(zone, day_start).day(on + timedelta(days=shift))
    covered = [span for d in day.calendar_dates for span in day.window(d, start, end)]
    for second in range(0, day.length, 900):
        reading = day.local(second).time()
        inside = start <= reading < end if start < end else not end <= reading < start
        assert sum(first <= second < last for first, last in covered) == inside
