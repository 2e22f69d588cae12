"""Where calendar dates and broadcast days part, nothing is lost without a word."""

from datetime import time

import pytest

from scheduler.clock import ONE_DAY
from scheduler.formats.spelling import write_days
from scheduler.models import Request
from scheduler.workflows.files import loading
from scheduler.workflows.sales import advertiser_changes
from scheduler.workflows.sales.hours_grid import draw
from tests.scheduler.builders import MONDAY, add_breaks, ask, plan, window
from tests.scheduler.pages import words


def test_a_second_request_that_gives_way_is_reported(operator, channel):
    add_breaks(channel, "02:20", "08:20")
    ask(channel, "Bakery", "daily 08:00 09:00", last=MONDAY, whole_spots=True)
    ask(channel, "Bakery", "daily 02:00 03:00", first=MONDAY + ONE_DAY, min_length=60, whole_spots=True)
    assert plan(channel).shares.get().reason.startswith("Two requests reach into this broadcast day")
    assert "1 advertiser has two requests" in words(operator.get("/channels/fm/", {"from": MONDAY}))


def test_a_dated_break_in_the_small_hours_warns_of_the_day_it_replaces(channel):
    add_breaks(channel, "08:20")
    table = b"date,start,length\n2027-01-12,00:20,120\n2027-01-12,09:00,120\n2027-01-13,00:20,120\n"
    [warning] = loading.load("breaks", channel, table).warnings
    assert "broadcast day of 2027-01-11" in warning


@pytest.mark.parametrize(
    ("stroke", "erase", "expected"),
    [
        ("Sun 21:00 22:00", False, ["Sun 22 02", "Sun 21 22"]),
        ("Sun 22:00 23:00", True, ["Sun 23 02"]),
        ("Mon 01:00 02:00", True, ["Sun 22 01"]),
        ("Sun 23:00 24:00", True, ["Sun 22 23", "Mon 00 02"]),
    ],
)
def test_drawing_keeps_a_night_on_the_day_it_starts(stroke, erase, expected):
    drawn = draw([window("Sun 22:00 02:00")], window(stroke), erase=erase)
    assert [f"{write_days(w.days)} {w.start:%H} {w.end:%H}" for w in drawn] == expected


def test_a_new_last_day_alone_does_not_split_a_running_request(channel):
    request = ask(channel, "Bakery", "daily 08:00 09:00")
    channel.closing_time = time(17)
    channel.save()
    request.last_day = MONDAY
    advertiser_changes.save_request(request, [window("daily 08:00 09:00")])
    assert [str(stored) for stored in Request.objects.all()] == ["2027-01-01 to 2027-07-19"]
