"""The rough plan on plain data: the engine's rules, any period, balances, and weekdays that take turns."""

import doctest
from collections import Counter, defaultdict
from dataclasses import replace
from random import Random

import pytest

import allocation.week
from allocation import Advertiser
from allocation.problem.rule_checks import broken_rules
from allocation.week import Day, Order, RoughPlan, Spot

HOUR = 3600
DAY = 24 * HOUR
WEEK = range(7)


def shop(name, length=30, windows=((0, DAY),), **rules):
    return Advertiser(name, windows, length, whole_spots=True, **rules)


def day(advertisers, breaks=2, seconds=90, **state):
    return Day(DAY, advertisers, [(n * HOUR, n * HOUR + seconds) for n in range(breaks)], **state)


def planned(days, orders=(), balances=None, depth=0):
    plan = RoughPlan(days, orders)
    plan.keep_promises()
    plan.share(balances or {}, depth)
    return plan


def daily(plan, name):
    return [board.claims[name].spots if name in board.claims else 0 for board in plan.boards.values()]


def test_the_example_in_the_package():
    assert doctest.testmod(allocation.week) == (0, 7)


@pytest.mark.parametrize("seed", range(20))
def test_the_plan_breaks_none_of_the_engines_rules_and_leaves_no_usable_room(seed):
    random, shops = Random(seed), []
    for number in range(24):
        opens, firm = random.randrange(8), number // 2
        shops.append(
            shop(
                f"{number}",
                length := random.choice([15, 20, 30, 60]),
                [(opens * HOUR, (opens + random.randint(1, 6)) * HOUR)],
                owner=f"firm {firm}",
                category=[None, "cars", "food"][firm % 3],
                separation=firm % 4 * 3000,
                max_per_break=random.choice([None, 1, 2]),
                max_total=random.choice([None, 2 * length + 5]),
            )
        )
    orders = [Order(own.name, random.randint(1, 12), WEEK, random.random() < 0.7) for own in shops[:18]]
    each = day(shops, breaks=12)
    plan = planned(dict.fromkeys(WEEK, each), orders, depth=2)

    assert all(booking.lacking >= 0 for booking in plan.bookings.values())
    for board in plan.boards.values():
        slots = defaultdict(list)
        for where in board.breaks:
            at = where.start
            for claim in Counter(where.spots).elements():
                slots[claim.advertiser.name].append((at, at := at + claim.length))
        assert len(slots) > 5
        assert not list(broken_rules(shops, each.breaks, slots))
    for board in planned(dict.fromkeys(WEEK, each)).boards.values():
        assert not any(claim.spots < claim.most and claim.best_break() for claim in board.claims.values())


@pytest.mark.parametrize(("count", "number"), [(1, 4), (7, 3), (30, 100), (90, 20)])
def test_a_number_for_any_period_is_met_at_an_even_pace(count, number):
    days = range(100, 100 + count)
    plan = planned(dict.fromkeys(days, day([shop("a")])), [Order("a", number, days, promised=True)])
    spots = daily(plan, "a")
    assert sum(spots) == number
    assert all(abs(sum(spots[:gone]) - gone * number / count) < 1 for gone in range(count))


def test_each_day_can_have_its_own_number():
    orders = [Order("a", number, [number], promised=True) for number in (1, 2, 3)]
    assert daily(planned(dict.fromkeys((1, 2, 3), day([shop("a")])), orders), "a") == [1, 2, 3]


def test_spots_on_closed_days_count():
    days = {0: Day(DAY, open_from=None, fixed=[Spot("a", 0, 30)] * 4), 1: day([shop("a")])}
    assert daily(planned(days, [Order("a", 5, [0, 1], promised=True)]), "a") == [1]


def test_the_solver_packs_many_days_as_tightly_as_they_allow():
    """Each day has a break of 50 s and one of 60 s. Only 20 + 30 and 15 + 45 use them both."""
    days, orders = {}, []
    for n in range(8):
        shops = [shop(f"{n} {length}", length) for length in (15, 20, 30, 45)]
        days[n] = Day(DAY, shops, [(0, 50), (100, 160)])
        orders += [Order(own.name, 1, [n], promised=True) for own in shops]
    assert sum(booking.spots for booking in planned(days, orders).bookings.values()) == 8 * 4


def test_long_spots_get_as_much_airtime_as_short_ones():
    shops = [shop(f"{n}") for n in range(6)] + [shop("long", 60)]
    plan = planned(dict.fromkeys(WEEK, day(shops)))
    assert [sum(daily(plan, own.name)) * own.min_length for own in shops] == pytest.approx([180] * 7, abs=30)


@pytest.mark.parametrize("orders", [[], [Order(name, 40, WEEK) for name in "ab"]])
def test_whoever_is_behind_catches_up(orders):
    plan = planned(dict.fromkeys(WEEK, day([shop("a"), shop("b")])), orders, {"a": -90, "b": 90})
    assert (sum(daily(plan, "a")), sum(daily(plan, "b"))) == pytest.approx((18, 24), abs=1)


def test_no_balance_comes_before_a_promise():
    days = dict.fromkeys(WEEK, day([shop("a"), shop("b")]))
    assert daily(planned(days, [Order("a", 35, WEEK, True)], {"a": -9000, "b": 9000}), "a") == [5] * 7


def test_campaigns_have_one_balance_and_win_nothing_more():
    shops = [shop(f"a{n}", owner="a") for n in range(8)] + [shop("b"), shop("c", weight=2)]
    plan = planned(dict.fromkeys(WEEK, day(shops, breaks=4)), balances={"a": 60, "b": -60})
    got = [sum(daily(plan, own.name)) for own in shops]
    assert (sum(got[:8]), *got[8:]) == pytest.approx((23, 19, 42), abs=1)


def test_a_day_that_is_not_asked_for_earns_nothing():
    days = {n: day([shop("daily"), shop("friday")] if n == 4 else [shop("daily")]) for n in WEEK}
    assert daily(planned(days), "daily") == [6, 6, 6, 6, 3, 6, 6]


def test_an_order_that_falls_short_may_have_a_spot_on_every_day():
    shops = [shop(f"{n}") for n in range(20)]
    plan = planned(dict.fromkeys(WEEK, day(shops)), [Order(own.name, 3, WEEK) for own in shops], {"0": -900})
    short = [booking for booking in plan.bookings.values() if booking.lacking]
    assert sum(booking.lacking for booking in short) == 60 - 42
    assert daily(plan, "0") == [0] * 7
    assert all(claim.spots + booking.spare(claim) >= 1 for booking in short for claim in booking.claims)


def test_only_a_promise_takes_time_from_an_unchanged_day():
    shops = [shop("order"), Advertiser("plain", [(0, DAY)], 20)]
    approved = day(shops, breaks=1, previous=[Spot("order", 0, 30), Spot("plain", 30, 90)], was_approved=True)
    unchanged = replace(approved, is_unchanged=True)
    cases = [(approved, False), (unchanged, False), (unchanged, True)]
    plans = [
        planned({0: each}, [Order("order", 2, [0], promised)], {"order": 500}) for each, promised in cases
    ]
    assert [daily(plan, "order") for plan in plans] == [[2], [1], [2]]


@pytest.mark.parametrize("seed", range(5))
def test_odd_spots_go_round_the_weekdays_and_the_days_stay_level(seed):
    random = Random(seed)
    shops = [shop(f"{seed} {n}", random.choice([15, 30, 60])) for n in range(30)]
    asked = {own.name: (random.randint(1, 20), random.choice([7, 7, 5, 2])) for own in shops}
    heard = {name: {} for name in asked}
    for week in range(16):
        days = range(7 * week, 7 * week + 7)
        orders = [
            Order(
                name, number, days[:count], True, heard={n: heard[name][n] for n in list(heard[name])[-14:]}
            )
            for name, (number, count) in asked.items()
        ]
        plan = planned(dict.fromkeys(days, day(shops, breaks=24, seconds=600)), orders)
        for name, (number, count) in asked.items():
            spots = daily(plan, name)
            assert all(abs(sum(spots[:gone]) - gone * number / count) < 1 for gone in range(count + 1))
            heard[name] |= dict(zip(days, spots, strict=True))
            by_weekday = [sum(heard[name][n] for n in range(first, days.stop, 7)) for first in range(count)]
            assert all(abs(spots - (week + 1) * number / count) < 1 for spots in by_weekday)
        loads = [sum(600 - where.room for where in board.breaks) for board in plan.boards.values()][2:5]
        assert max(loads) - min(loads) <= 120


def test_days_planned_one_by_one_get_what_the_whole_week_would():
    shops = [shop(f"{n}") for n in range(12)]
    orders = [Order(own.name, n + 1, WEEK, promised=True) for n, own in enumerate(shops)]
    days = dict.fromkeys(WEEK, day(shops, breaks=12))
    whole = planned(days, orders)
    for number in (3, 0, 6, 1, 5, 2, 4):
        claims = planned(days, orders).boards[number].claims
        assert [c.spots for c in claims.values()] == [c.spots for c in whole.boards[number].claims.values()]
        fixed = [Spot(name, 0, 30) for name, claim in claims.items() for _ in range(claim.spots)]
        days = days | {number: Day(DAY, open_from=None, fixed=fixed)}
