from datetime import date

import pytest

from scheduler.clock import ONE_DAY
from scheduler.errors import Refused
from scheduler.models import Advertiser
from scheduler.workflows.files.exporting import export
from tests.scheduler.builders import MONDAY, add_breaks, add_channel, air, ask

TUESDAY = MONDAY + ONE_DAY
FIELDS = [(0, 8), (10, 6), (25, 34), (60, 8), (69, 32)]


def book(channel, name="Bakery", cart=42):
    advertiser = ask(channel, name, whole_spots=True, max_per_break=1).advertiser
    Advertiser.objects.filter(pk=advertiser.pk).update(cart=cart)


def read(channel, on):
    """The log as Rivendell reads it, counting UTF-16 units."""
    file = export(channel, "rivendell", on)
    *lines, rest = file.content.decode().split("\r\n")
    units = [line.encode("utf-16-le") for line in lines]
    assert (rest, {len(line) for line in units}) == ("", {2 * 101})
    rows = [
        [line[2 * at : 2 * (at + width)].decode("utf-16-le").strip() for at, width in FIELDS]
        for line in units
    ]
    assert len({row.pop() for row in rows}) == len(rows), "an id is used twice"
    return rows, file.warnings


def starts(channel, on):
    rows, warnings = read(channel, on)
    return [row[0] for row in rows], warnings


def test_a_file_is_one_calendar_date(channel):
    add_breaks(channel, "23:30", "01:00")
    book(channel)
    air(channel)
    assert starts(channel, MONDAY)[0] == ["23:30:00"]
    assert read(channel, TUESDAY) == (
        [["01:00:00", "000042", "Bakery", "00:00:30"]],
        ["The broadcast day of 2027-07-20 is not approved, so this log lacks its part of 2027-07-20."],
    )
    air(channel, TUESDAY)
    assert starts(channel, TUESDAY) == (["01:00:00", "23:30:00"], [])


def test_a_day_from_midnight_needs_no_other(db):
    channel = add_channel(day_start="00:00")
    add_breaks(channel, "00:00")
    book(channel)
    air(channel)
    assert starts(channel, MONDAY) == (["00:00:00"], [])


@pytest.mark.parametrize(
    ("on", "expected", "warned"),
    [
        (date(2027, 3, 28), ["01:30:00", "03:30:00", "09:00:00"], []),
        (
            date(2027, 10, 31),
            ["01:30:00", "02:30:00", "02:30:00", "03:30:00", "09:00:00"],
            ["The clocks go back"],
        ),
    ],
)
def test_the_days_of_a_clock_change(db, on, expected, warned):
    channel = add_channel(zone="Europe/Paris")
    add_breaks(channel, "01:30", "02:30", "03:30", "09:00")
    book(channel)
    air(channel, on - ONE_DAY)
    air(channel, on)
    found, warnings = starts(channel, on)
    assert (found, [warning[:18] for warning in warnings]) == (expected, warned)


@pytest.mark.parametrize(
    ("name", "title"),
    [
        ("Cafe\u0301 Žluťoučký", "Café Žluťoučký"),
        ("🥐 Bakery,\r\nCakes", "Bakery, Cakes"),
        ("Plumbing, Heating and Bathroom Supplies", "Plumbing, Heating and Bathroom Sup"),
    ],
)
def test_no_name_shifts_the_fields(channel, name, title):
    add_breaks(channel, "10:20")
    book(channel, name, cart=999999)
    air(channel)
    assert read(channel, MONDAY)[0] == [["10:20:00", "999999", title, "00:00:30"]]


def test_a_break_across_the_hour_draws_a_warning(channel):
    add_breaks(channel, "10:59", "11:58")
    book(channel)
    air(channel)
    assert [warning[:38] for warning in read(channel, MONDAY)[1][1:]] == [
        "The break at 10:59:00 crosses the hour"
    ]


@pytest.mark.parametrize("cart", ["", "DA1234", "1000000"])
def test_a_slot_without_a_cart_that_rivendell_can_hold_stops_the_export(channel, cart):
    add_breaks(channel, "10:20")
    book(channel, cart=cart)
    air(channel)
    with pytest.raises(Refused, match="Give one to: Bakery"):
        export(channel, "rivendell", MONDAY)


@pytest.mark.parametrize(("length", "warned"), [(30, False), (120, True)])
def test_a_slot_longer_than_the_advertisement_draws_a_warning(channel, length, warned):
    add_breaks(channel, "10:20", length=length)
    ask(channel, "Bakery")
    Advertiser.objects.update(cart=42)
    air(channel)
    Advertiser.objects.update(name="Patisserie")
    expected = (
        "Patisserie has slots that are not whole spots (1 on 2027-07-19): it asked for at least 30 s, "
        "and has 2 min at 10:20:00."
    )
    assert [warning[: len(expected)] for warning in read(channel, MONDAY)[1][1:]] == [expected] * warned
