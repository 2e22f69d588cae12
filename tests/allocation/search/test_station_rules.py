"""Both searches under the station's rules. `allocate` audits every rule, and raises if one is broken."""

from dataclasses import replace
from itertools import pairwise
from random import Random

import pytest

from allocation import Advertiser, Problem, allocate, audit
from allocation.intervals import intersect, subtract, total
from allocation.paper.valuation import valuations
from tests.allocation.days import airtimes, searches
from tests.allocation.ruled_days import HOUR, ordered_day, ruled_day, spots
from tests.sweeps import mostly_slow

ALL_DAY = [(0, 4 * HOUR)]


@searches
@pytest.mark.parametrize("stop", mostly_slow([False, True], but=True))
@pytest.mark.parametrize(("kind", "days"), [(ruled_day, 80), (ordered_day, 60)])
def test_every_rule_holds_in_combination(kind, days, method, stop):
    for problem in map(kind, range(days)):
        result = allocate(problem, method, effort=0.05, cancelled=lambda: stop)
        verdict = audit(problem, result.slots)
        assert verdict.broken == ()
        if all(valuation.guaranteed for valuation in valuations(problem)):
            assert verdict.measures.below_floor == 0


def test_the_knife_keeps_the_floors_of_whole_spots_and_limits():
    for problem in map(ruled_day, range(500)):
        covered = (
            replace(a, weight=1, category=a.category and a.name, pinned=()) for a in problem.advertisers
        )
        verdict = allocate(replace(problem, advertisers=tuple(covered)), "moving-knife").audit
        assert (verdict.broken, verdict.measures.below_floor) == ((), 0)


def test_no_slot_could_run_earlier_in_its_break():
    for problem in map(ruled_day, range(80)):
        slots = allocate(problem, effort=0.05).slots
        unsold = subtract(problem.offered, [slot for own in slots.values() for slot in own])
        for a in problem.advertisers if problem.breaks else ():
            for start, _ in set(slots[a.name]).difference(a.pinned, a.previous):
                assert intersect(intersect(unsold, a.windows), [(start - 1, start)]) == []


@searches
def test_airtime_follows_weight_up_to_the_daily_limit(method):
    everyone = (
        Advertiser("bakery", ALL_DAY, 10, weight=2),
        Advertiser("garage", ALL_DAY, 10),
        Advertiser("cinema", ALL_DAY, 10, max_total=25),
    )
    assert airtimes(allocate(Problem(4 * HOUR, everyone, [(0, 325)]), method).audit) == [200, 100, 25]


@searches
def test_competitors_take_a_break_each(method):
    dealers = tuple(spots(name, ALL_DAY, category="cars") for name in ("north", "south"))
    slots = allocate(Problem(4 * HOUR, dealers, [(0, 70), (100, 170)]), method).slots
    assert sorted(slots.values()) == [((0, 30), (30, 60)), ((100, 130), (130, 160))]


@searches
def test_a_pin_is_never_joined_to_its_neighbours(method):
    bakery = Advertiser("bakery", [(0, 100)], 10, pinned=[(40, 50), (50, 60)])
    assert allocate(Problem(100, (bakery,)), method).slots["bakery"] == (
        (0, 40),
        (40, 50),
        (50, 60),
        (60, 100),
    )


@searches
def test_a_floor_that_a_pin_puts_out_of_reach_is_reported(method):
    everyone = Advertiser("bakery", [(0, 100)], 5, pinned=[(0, 90)]), Advertiser("garage", [(0, 100)], 5)
    result = allocate(Problem(100, everyone), method)
    assert result.slots == {"bakery": ((0, 90),), "garage": ((90, 100),)}
    assert result.audit.advertisers["garage"].reason.code == "below_floor"
    assert result.note.startswith("Some advertisers get less than their guaranteed minimum.")


def test_a_day_with_no_slack_is_filled_to_the_second():
    random = Random(0)
    lengths = random.sample(range(10, 60), 14)
    hidden = [random.sample(range(14), 5) for _ in range(8)]
    breaks = [(900 * i, 900 * i + sum(lengths[o] for o in owners)) for i, owners in enumerate(hidden)]
    everyone = tuple(
        spots(f"shop {o}", ALL_DAY, length, max_per_break=1, max_total=count * length)
        for o, length in enumerate(lengths)
        if (count := sum(o in owners for owners in hidden))
    )
    assert sum(airtimes(allocate(Problem(4 * HOUR, everyone, breaks), effort=0.5).audit)) == total(breaks)


@searches
@pytest.mark.parametrize("whole", [True, False])
def test_among_equally_fair_schedules_everyone_is_heard_in_every_hour(method, whole):
    breaks = [(start, start + 60) for start in range(0, 4 * HOUR, HOUR // 2)]
    everyone = tuple(Advertiser(f"shop {i}", ALL_DAY, 30, whole_spots=whole) for i in range(4))
    result = allocate(Problem(4 * HOUR, everyone, breaks), method, effort=0.5)
    assert (airtimes(result.audit), result.audit.measures.spread) == ([120] * 4, 1)


def test_spots_run_back_to_back_around_a_pin():
    everyone = (
        spots("bakery", ALL_DAY, max_total=90),
        spots("garage", ALL_DAY, max_total=30, pinned=[(40, 70)]),
    )
    slots = allocate(Problem(4 * HOUR, everyone, [(0, 200)])).slots
    assert slots["bakery"] == ((0, 30), *pairwise([70, 100, 130]))


def test_the_knife_cuts_whole_spots_within_their_limits():
    everyone = spots("bakery", ALL_DAY, 10, max_total=20), spots("garage", ALL_DAY, 10, max_per_break=2)
    result = allocate(Problem(4 * HOUR, everyone, [(0, 50), (100, 150), (200, 250)]), "moving-knife")
    assert result.slots == {
        "bakery": ((0, 10), (10, 20)),
        "garage": ((20, 30), (30, 40), (100, 110), (110, 120), (200, 210), (210, 220)),
    }
