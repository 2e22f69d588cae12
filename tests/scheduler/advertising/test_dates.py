"""An advertisement's first and last day mean what a request's do."""

from datetime import date

import pytest

from scheduler.workflows.advertising import empty_slots
from tests.scheduler.builders import add_breaks, advertise, air, ask


def march(day):
    return date(2027, 3, day)


def carried(days):
    slots = [slot for day in days for slot in day.slots.all()]
    return [(f"{s.schedule.day.local(s.start):%d %H:%M}", str(s.advertisement)) for s in slots]


@pytest.mark.parametrize(
    ("window", "aired"),
    [("daily 05:00 05:30", ["04 05:20", "05 05:20"]), ("daily 23:00 05:30", ["05 05:20", "06 05:20"])],
)
def test_an_advertisement_with_its_requests_dates_is_in_every_slot(channel, window, aired):
    add_breaks(channel, "05:20", length=30)
    ask(channel, "Fair", window, first=march(4), last=march(5), whole_spots=True)
    advertise("Fair", "Sale", first_day=march(4), last_day=march(5))
    days = [air(channel, march(day)) for day in (3, 4, 5)]
    assert carried(days) == [(start, "Sale") for start in aired]
    assert empty_slots.warnings(days) == {}


def test_new_copy_begins_on_its_calendar_date(channel):
    add_breaks(channel, "12:20", "05:20", length=30)
    ask(channel, "Fair", whole_spots=True)
    advertise("Fair", "Tomorrow", last_day=march(3))
    day = air(channel, march(3))
    assert empty_slots.warnings([day]) == {day: "1 slot has no approved advertisement: Fair (30 s)."}
    advertise("Fair", "Today", first_day=march(4))
    assert carried([day]) == [("03 12:20", "Tomorrow"), ("04 05:20", "Today")]
