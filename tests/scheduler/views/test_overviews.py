"""The figures of Week, For sale and Advertisers, each against a simple count."""

from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from scheduler.models import Advertiser, Channel, Outcome, Request
from scheduler.workflows.airing.marking import mark
from scheduler.workflows.sales import requests
from tests.scheduler.builders import MONDAY, WEEK, add_breaks, air, ask, daily, order, plan
from tests.scheduler.pages import soup, words

WEEK_PAGE, FOR_SALE, ADVERTISERS = "/channels/fm/", "/channels/fm/for-sale/", "/advertisers/"


def table(page, rows="tbody tr"):
    """The words in each row's cells, by the row's name."""
    return {
        (row.th.a or row.th).get_text(): [" ".join(cell.get_text(" ").split()) for cell in row.select("td")]
        for row in soup(page).select(rows)
    }


def test_week_counts_each_days_slots_and_each_weeks_order(channel, operator, set_now):
    add_breaks(channel, "08:20", "12:20", "17:20", length=60)
    order(channel, "Bakery", 14)
    ask(channel, "Cinema", "Mon-Wed 12:00 18:00", whole_spots=True, max_per_break=1)
    days = [air(channel), plan(channel, WEEK[1])]
    set_now(f"{MONDAY}T05:30Z")
    bakery, cinema = daily(days, "Bakery"), daily(days, "Cinema")
    page = operator.get(WEEK_PAGE)
    assert table(page, ".lines tr") == {
        "Bakery": [*map(str, bakery), *["To plan"] * 5, f"{sum(bakery)} of 14 5 days to plan"],
        "Cinema": [*map(str, cinema), "To plan", "", "", "", "", str(sum(cinema))],
    }
    monday, tuesday = soup(page).select(".lines tr:first-child .spots")
    assert ("drafted" in monday["class"], "drafted" in tuesday["class"]) == (False, True)
    slots = days[0].slots.filter(advertiser__name="Bakery")
    assert monday.path["d"] == "".join(f"M{s.start} 0H{s.end}V1H{s.start}z" for s in slots)


def test_seven_days_from_a_thursday_count_both_weeks_whole(channel, operator, set_now):
    add_breaks(channel, "08:20", "12:20")
    order(channel, "Bakery", 7)
    air(channel)
    set_now(f"{WEEK[3]}T05:30Z")
    page = operator.get(WEEK_PAGE)
    assert words(page, "thead .count") == "This week Next week"
    assert words(page, ".lines .count a") == "1 of 7 0 of 7"
    steps = [link["href"] for link in soup(page).select("form .heading a")[:2]]
    assert steps == [f"?from={MONDAY}", f"?from={MONDAY + timedelta(days=7)}"]


def test_week_keeps_a_withdrawn_request_that_still_airs_and_says_a_matter_once(channel, operator):
    add_breaks(channel, "08:20")
    bakery = ask(channel, "Bakery", whole_spots=True, max_per_break=1)
    for on in WEEK[:2]:
        air(channel, on)
    requests.withdraw(bakery)
    page = operator.get(WEEK_PAGE, {"from": MONDAY})
    assert table(page, ".lines tr") == {"Bakery": ["1", "1", "", "", "", "", "", "2"]}
    [note] = soup(page).select(".week-notes li")
    assert note.get_text().startswith("Mon 19, Tue 20: The approved version is out of date.")


@pytest.mark.parametrize("length", [15, 30, 45, 60])
def test_for_sale_counts_the_spots_that_fit_each_break(channel, operator, length):
    add_breaks(channel, "08:20", "09:20", "12:20", length=100)
    order(channel, "Bakery", 14)
    ask(channel, "Cinema", whole_spots=True, max_per_break=1)
    day = air(channel)
    for_sale = free = 0
    for slots in day.by_break(day.slots.all()).values():
        for_sale += (100 - sum(slot.length for slot in slots if slot.advertiser.name == "Bakery")) // length
        free += (100 - sum(slot.length for slot in slots)) // length
    page = operator.get(FOR_SALE, {"from": MONDAY, "length": length})
    assert words(page, "tfoot td:first-of-type") == f"{for_sale} {free} free"


def test_time_that_has_passed_is_not_for_sale_and_a_month_goes_by_weeks(channel, operator, set_now):
    add_breaks(channel, "08:20", "12:20", length=60)
    set_now(f"{WEEK[3]}T10:00Z")
    page = operator.get(FOR_SALE, {"from": MONDAY})
    assert words(page, "tfoot b") == "2 4 4 4 4 4 4 26"
    assert "Previous" not in words(page)
    month = operator.get(FOR_SALE, {"span": "month"})
    assert (words(month, "thead a"), words(month, "tfoot b")) == ("22–25 26–31", "14 24 38")


@pytest.mark.parametrize(("asked", "shown"), [("45", "45 s"), ("30", "20 s"), ("0", "20 s"), ("x", "20 s")])
def test_for_sale_offers_only_the_lengths_that_the_channel_sells(channel, operator, asked, shown):
    Channel.objects.update(spot_lengths=[20, 45])
    assert words(operator.get(FOR_SALE, {"length": asked}), ".choices [aria-current]") == shown


@pytest.mark.parametrize(("on", "status"), [("1970-01-01", 200), ("2199-12-31", 200), ("9999-12-31", 404)])
def test_the_ends_of_the_calendar(channel, operator, on, status):
    for url in (f"{WEEK_PAGE}?", f"{FOR_SALE}?", f"{FOR_SALE}?span=month&"):
        assert operator.get(f"{url}from={on}").status_code == status


@pytest.fixture
def advertisers(channel, operator, set_now):
    add_breaks(channel, "08:20", "12:20")
    spots = {"whole_spots": True, "max_per_break": 1}
    order(channel, "Bakery", 7)
    ask(channel, "Cinema", last=WEEK[6], **spots)
    ask(channel, "Antiques", last=MONDAY - timedelta(days=1))
    ask(channel, "Dentist", first=WEEK[5], last=WEEK[5])
    Request.objects.filter(pk=ask(channel, "Florist", first=WEEK[5]).pk).update(waits=True)
    garage = ask(channel, "Garage", "daily 12:00 13:00", **spots)
    Advertiser.objects.create(name="Hotel", weight=2)
    Advertiser.objects.create(name="Inn", archived=True)
    monday, _ = air(channel), air(channel, WEEK[1])
    plan(channel, WEEK[2])
    set_now(f"{WEEK[1]}T06:00Z")
    missed = monday.slots.get(advertiser__name="Bakery")
    mark(channel, MONDAY, [missed.start], Outcome.MISSED, operator.user)
    requests.withdraw(garage)


def test_advertisers_says_who_is_on_air_with_how_many_spots_until_when(advertisers, operator, set_now):
    page = operator.get(ADVERTISERS)
    assert list(table(page).items()) == [
        ("Bakery", ["On air", "2", "Fri 31 Dec 2027", "1"]),
        ("Cinema", ["On air", "4", "Sun 25 Jul 2027", ""]),
        ("Garage", ["On air", "2", "Tue 20 Jul 2027", ""]),
        ("Dentist", ["Booked from Sat 24 Jul 2027", "", "Sat 24 Jul 2027", ""]),
        ("Florist", ["Not accepted", "", "", ""]),
        ("Antiques", ["Ended", "", "Sun 18 Jul 2027", ""]),
        ("Hotel", ["No order", "", "", ""]),
        ("Inn", ["Archived", "", "", ""]),
    ]
    assert ("3 of 8 on air" in words(page), words(page, "th small")) == (True, "2 shares")
    set_now(f"{WEEK[1]}T12:00Z")
    assert table(operator.get(ADVERTISERS))["Garage"][0] == "Ended"


def test_advertisers_can_be_sorted(advertisers, operator):
    initials = {
        sort: "".join(name[0] for name in table(operator.get(ADVERTISERS, {"sort": sort})))
        for sort in ("name", "spots", "ends", "owed", "unknown")
    }
    assert initials == {
        "name": "ABCDFGHI",
        "spots": "CBGADFHI",
        "ends": "GDCBAFHI",
        "owed": "BACDFGHI",
        "unknown": "BCGDFAHI",
    }


def test_queries_do_not_grow_with_advertisers_or_history(channel, operator, set_now):
    add_breaks(channel, "08:20", "12:20")

    def queries_after(shops, past):
        set_now("2027-01-01T00:00Z")
        for number in shops:
            order(channel, f"Shop {number}", 7)
            ask(channel, f"Stall {number}", whole_spots=True, max_total=30)
        for on in (*past, MONDAY):
            air(channel, on, effort="quick")
        set_now(f"{MONDAY}T05:30Z")
        counts = []
        for url in (WEEK_PAGE, FOR_SALE, ADVERTISERS):
            operator.get(url)  # the first reader books the days that have passed
            with CaptureQueriesContext(connection) as made:
                assert operator.get(url).status_code == 200
            counts.append(len(made))
        return counts

    few = queries_after(range(1), [MONDAY - timedelta(days=1)])
    assert queries_after(range(1, 4), [MONDAY - timedelta(days=n) for n in (15, 8, 1)]) == few
