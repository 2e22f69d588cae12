from datetime import date, timedelta

import pytest

from allocation.intervals import total
from scheduler.clock import HOUR, ONE_DAY, dates_from
from scheduler.workflows.station.day_inputs import inputs_for, inputs_on
from tests.scheduler.builders import MONDAY, add_breaks, add_channel, ask

TUESDAY = MONDAY + ONE_DAY


def wanted(channel, on):
    return [day_request.windows for day_request in inputs_on(channel, on).requests]


@pytest.mark.parametrize("day_start", ["00:00", "06:00"])
def test_saturday_night_is_seven_hours_once(db, day_start):
    channel = add_channel(day_start=day_start)
    ask(channel, "Club", "Sat 20:00 03:00")
    week = inputs_for(channel, dates_from(MONDAY, 7)).values()
    assert sum(total(day_request.windows) for day in week for day_request in day.requests) == 7 * HOUR


def test_a_one_day_request_reaches_into_the_next_morning(db):
    channel = add_channel(day_start="00:00")
    ask(channel, "Club", "daily 22:00 02:00", first=MONDAY, last=MONDAY)
    assert wanted(channel, MONDAY) == [[(22 * HOUR, 24 * HOUR)]]
    assert wanted(channel, TUESDAY) == [[(0, 2 * HOUR)]]
    assert wanted(channel, TUESDAY + ONE_DAY) == []


def test_windows_that_touch_are_one(channel):
    ask(channel, "Bakery", "daily 10:00 13:00", "daily 13:00 14:00")
    assert wanted(channel, MONDAY) == [[(4 * HOUR, 8 * HOUR)]]


@pytest.mark.parametrize(("next_length", "hours"), [(30, 24), (15, 24), (60, 18)])
def test_two_requests_that_meet_in_a_day_make_one_share(channel, next_length, hours):
    ask(channel, "Bakery", last=MONDAY)
    ask(channel, "Bakery", first=TUESDAY, min_length=next_length)
    [day_request] = inputs_on(channel, MONDAY).requests
    assert (day_request.request.min_length, day_request.windows) == (30, [(0, hours * HOUR)])


def test_only_a_channel_with_no_breaks_at_all_offers_the_whole_day(channel):
    assert inputs_on(channel, MONDAY).breaks is None
    add_breaks(channel, "10:00", on=date(2027, 1, 5))
    assert inputs_on(channel, MONDAY).breaks == []


def test_dated_breaks_replace_the_pattern_on_their_broadcast_day(channel):
    add_breaks(channel, "07:00", "01:00")
    add_breaks(channel, "05:00", on=TUESDAY, length=60)
    assert inputs_on(channel, MONDAY).breaks == [(23 * HOUR, 23 * HOUR + 60)]
    assert inputs_on(channel, TUESDAY).breaks == [(HOUR, HOUR + 120), (19 * HOUR, 19 * HOUR + 120)]


def test_a_break_across_the_start_of_the_day_is_shared_by_both_days(channel):
    add_breaks(channel, "05:59", days="Tue", length=180)
    assert inputs_on(channel, MONDAY).breaks == [(24 * HOUR - 60, 24 * HOUR)]
    assert inputs_on(channel, TUESDAY).breaks == [(0, 120)]


def test_only_changes_that_bear_on_a_day_change_its_fingerprint(channel):
    ask(channel, "Bakery", "Mon 09:00 12:00")
    before = inputs_on(channel, MONDAY).fingerprint
    ask(channel, "Cinema", "Fri 09:00 12:00")
    ask(channel, "Garage", first=MONDAY + timedelta(days=2))
    assert inputs_on(channel, MONDAY).fingerprint == before
    ask(channel, "Library", "Mon 11:00 12:00")
    assert inputs_on(channel, MONDAY).fingerprint != before
