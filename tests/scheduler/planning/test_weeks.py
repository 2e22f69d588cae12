"""Weeks of a station, counted from its slots alone."""

from collections import Counter
from datetime import timedelta
from itertools import pairwise

import pytest

from scheduler.clock import ONE_DAY, dates_from
from scheduler.models import Request, Share, Slot
from scheduler.workflows.planning import balances
from scheduler.workflows.review import approval
from scheduler.workflows.sales import requests
from tests.scheduler.builders import MONDAY, add_breaks, air, ask, daily, order, plan, plan_days, slots_of

SPOT = {"whole_spots": True, "max_per_break": 1}
FORTNIGHT = dates_from(MONDAY, 14)
LENGTHS = {"Bakery": 30, "Cinema": 30, "Florist": 30, "Garage": 60}


@pytest.fixture
def crowded(channel):
    """Each is due 15 s a day."""
    add_breaks(channel, "10:20", length=60)
    for name, length in LENGTHS.items():
        ask(channel, name, min_length=length, **SPOT)
    return channel


def heard(schedules):
    seconds = Counter()
    for schedule in schedules:
        for name, _, length in slots_of(schedule):
            seconds[name] += length
    return seconds


def air_days(channel, dates):
    schedules = plan_days(channel, dates, effort="quick")
    assert approval.approve_all(schedules) == {}
    return schedules


def assert_fair(schedules, due, names=LENGTHS):
    totals = heard(schedules)
    assert {name: totals[name] for name in names if abs(totals[name] - due) > LENGTHS.get(name, 30)} == {}


@pytest.mark.slow
@pytest.mark.one_database
def test_days_are_as_fair_planned_together_as_lived_one_by_one(crowded, set_now):
    together = air_days(crowded, FORTNIGHT)
    assert_fair(together, 14 * 15)
    singly = []
    for on in dates_from(MONDAY + timedelta(weeks=2), 14):
        set_now(f"{on - ONE_DAY}T12:00Z")
        singly.append(air(crowded, on, effort="quick"))
    assert_fair(singly, 14 * 15)
    assert_fair(together + singly, 28 * 15)


def test_planning_unchanged_days_again_moves_nothing_even_if_an_earlier_day_has_changed(crowded):
    first, *later = air_days(crowded, FORTNIGHT[:5])
    first.shares.filter(airtime__gt=0).update(shortfall=120)
    assert list(map(slots_of, plan_days(crowded, FORTNIGHT[1:5]))) == list(map(slots_of, later))


@pytest.mark.slow
@pytest.mark.one_database
def test_a_newcomer_starts_at_zero_and_gets_its_share_of_days_already_approved(crowded):
    air_days(crowded, FORTNIGHT)
    ask(crowded, "Newsagent", first=FORTNIGHT[4], **SPOT)
    again = air_days(crowded, FORTNIGHT[4:])
    assert again[0].shares.get(name="Newsagent").balance == 0
    assert_fair(again, 10 * 12, ["Newsagent"])


def test_nobody_earns_for_days_or_hours_that_it_did_not_ask_for(crowded, set_now):
    ask(crowded, "Weekender", "Sat-Sun 10:00 11:00", **SPOT)
    *_, saturday = air_days(crowded, FORTNIGHT[:6])
    assert saturday.shares.get(name="Weekender").balance == 0
    set_now(f"{saturday.date}T18:00Z")
    ask(crowded, "Latecomer", **SPOT)
    assert air(crowded, saturday.date).shares.get(name="Latecomer").shortfall == 0


@pytest.mark.one_database
def test_a_new_campaign_name_does_not_wipe_out_a_lead(crowded):
    garage = Request.objects.get(advertiser__name="Garage")
    days = []
    for number, on in enumerate(FORTNIGHT[:12]):
        requests.withdraw(garage)
        garage = ask(crowded, "Garage", campaign=f"take {number}", min_length=60, **SPOT)
        days.append(air(crowded, on, effort="quick"))
    assert_fair(days, 12 * 15)


@pytest.mark.slow
@pytest.mark.parametrize("limit", [1, 7])
@pytest.mark.one_database
def test_weekly_limits_take_their_turns(channel, limit):
    """A week holds 420 s. The Garage's fair share of it is 105 s, unless its limit is less."""
    add_breaks(channel, "10:20", length=60)
    for name, length in LENGTHS.items():
        order(channel, name, limit if name == "Garage" else 7, promised=False, min_length=length)
    days = air_days(channel, dates_from(MONDAY, 21))
    garage = min(60 * limit, 105)
    assert_fair(days, 3 * garage, ["Garage"])
    assert_fair(days, 420 - garage, ["Bakery", "Cinema", "Florist"])


@pytest.mark.one_database
def test_an_order_with_room_to_spare_ends_each_week_level(channel):
    add_breaks(channel, "10:20", "15:20")
    order(channel, "Bakery", 3, promised=False)
    assert sum(daily(air_days(channel, FORTNIGHT), "Bakery")) == 6
    assert abs(sum(balances.before(channel, MONDAY + timedelta(weeks=2)).values())) < 3


def test_a_stored_station_starts_level_and_its_approved_days_stay(crowded):
    days = air_days(crowded, FORTNIGHT[:3])
    Share.objects.update(balance=None, shortfall=500)
    assert balances.before(crowded, FORTNIGHT[3]) == {}
    assert {share.balance for share in plan(crowded, FORTNIGHT[3]).shares.all()} == {0}
    assert not plan(crowded, days[1].date).shares.exclude(balance=None).exists()


def test_no_balance_grows_without_end(crowded):
    air_days(crowded, FORTNIGHT[:3])
    Share.objects.update(shortfall=-100, airtime=115)
    cinema = Request.objects.get(advertiser__name="Cinema").advertiser_id
    assert balances.before(crowded, FORTNIGHT[3])[cinema, "", 1] == pytest.approx(
        -(4 * 30 + 2 * 15) * balances.FADE
    )


@pytest.mark.one_database
def test_orders_go_round_their_breaks_and_the_breaks_are_level(channel):
    add_breaks(channel, *(f"{hour}:20" for hour in range(8, 16)))
    for name in LENGTHS:
        order(channel, name, 14)
    days = air_days(channel, FORTNIGHT[:12])
    counts = Counter((name, at[:2]) for day in days for name, at, _ in slots_of(day))
    assert len(counts) == 4 * 8
    assert set(counts.values()) <= {2, 3, 4}
    assert all(max(Counter(at[:2] for _, at, _ in slots_of(day)).values()) <= 2 for day in days)


@pytest.mark.parametrize("dates", [FORTNIGHT[:4], FORTNIGHT[3::-1]], ids=["forwards", "backwards"])
def test_separation_holds_across_the_start_of_the_day(channel, dates):
    channel.separation = 30
    channel.save()
    add_breaks(channel, "06:05", "12:00", "05:50")
    ask(channel, "Bakery", **SPOT)
    for on in dates:
        air(channel, on)
    starts = sorted(s.schedule.day.start + timedelta(seconds=s.start) for s in Slot.objects.all())
    assert len(starts) == 4 * 3 - 3
    assert min(later - earlier for earlier, later in pairwise(starts)) >= timedelta(minutes=30)
