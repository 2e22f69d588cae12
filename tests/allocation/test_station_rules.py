"""Both searches under the station's rules. `allocate` audits every rule, and raises if one is broken."""

from dataclasses import replace
from itertools import pairwise
from random import Random

import pytest

from allocation import Advertiser, InvalidProblem, Problem, allocate, audit
from allocation.intervals import intersect, subtract, total
from allocation.moving_knife import moving_knife
from allocation.search.aims import BREACH
from allocation.search.bins import Bins
from allocation.search.envy import Envy
from allocation.search.envy_moves import EnvyMoves
from allocation.search.moves import who_wants_when
from allocation.search.repacking import repack
from allocation.search.schedule import Schedule
from allocation.valuation import valuations
from tests.allocation.ruled_days import HOUR, ruled_day, spots

searches = pytest.mark.parametrize("method", ["best", "envy-free"])
ALL_DAY = [(0, 4 * HOUR)]


def airtimes(result):
    return [total(own) for own in result.slots.values()]


@searches
@pytest.mark.parametrize("stop", [False, True])
def test_every_rule_holds_in_combination(method, stop):
    for problem in map(ruled_day, range(80)):
        result = allocate(problem, method, effort=0.05, cancelled=lambda: stop)
        verdict = audit(problem, result.slots)
        assert verdict.broken == ()
        if all(valuation.guaranteed for valuation in valuations(problem)):
            assert verdict.measures.below_floor == 0


def test_the_knife_keeps_the_floors_of_whole_spots_and_limits():
    for problem in map(ruled_day, range(500)):
        covered = (replace(a, weight=1, category=None, pinned=()) for a in problem.advertisers)
        problem = replace(problem, advertisers=tuple(covered))
        wants = valuations(problem)
        verdict = audit(problem, dict(zip([v.name for v in wants], moving_knife(wants), strict=True)))
        assert (verdict.broken, verdict.measures.below_floor) == ((), 0)


def test_the_search_and_the_audit_agree_on_rules_floors_and_envy():
    random = Random(0)
    for problem in map(ruled_day, range(60)):
        if not (wants := valuations(problem)):
            continue
        schedule = Schedule(wants)
        envy = Envy(schedule, [0] * len(wants))
        moves = EnvyMoves(schedule, random, who_wants_when(schedule), envy)
        for _ in range(20):
            moves.try_one()
            (envy.undo if schedule.gain(BREACH) == BREACH else envy.keep)()
            slots = {v.name: [*schedule.piece(i), *schedule.pins[i]] for i, v in enumerate(wants)}
            verdict = audit(problem, slots)
            envied = {name for standing in verdict.advertisers.values() for name in standing.envies}
            assert verdict.broken == ()
            assert schedule.below_floor() == verdict.measures.below_floor
            assert {wants[owner].name for owner in envy.envied()} == envied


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
    assert airtimes(allocate(Problem(4 * HOUR, everyone, [(0, 325)]), method)) == [200, 100, 25]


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
    assert sum(airtimes(allocate(Problem(4 * HOUR, everyone, breaks), effort=0.5))) == total(breaks)


@searches
@pytest.mark.parametrize("whole", [True, False])
def test_among_equally_fair_schedules_everyone_is_heard_in_every_hour(method, whole):
    breaks = [(start, start + 60) for start in range(0, 4 * HOUR, HOUR // 2)]
    everyone = tuple(Advertiser(f"shop {i}", ALL_DAY, 30, whole_spots=whole) for i in range(4))
    result = allocate(Problem(4 * HOUR, everyone, breaks), method, effort=0.5)
    assert (airtimes(result), result.audit.measures.spread) == ([120] * 4, 1)


def test_spots_run_back_to_back_around_a_pin():
    everyone = (
        spots("bakery", ALL_DAY, max_total=90),
        spots("garage", ALL_DAY, max_total=30, pinned=[(40, 70)]),
    )
    slots = allocate(Problem(4 * HOUR, everyone, [(0, 200)])).slots
    assert slots["bakery"] == ((0, 30), *pairwise([70, 100, 130]))


@pytest.mark.parametrize("method", ["moving-knife", "cut-and-choose"])
@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ({"whole_spots": True}, "has an advertisement of an exact length"),
        ({"max_total": 50}, "has a daily limit"),
        ({"weight": 2}, "has more than one share"),
        ({"category": "cars"}, "must be kept apart from its competitors"),
        ({"pinned": [(0, 10)]}, "has a pinned slot"),
    ],
)
def test_the_papers_methods_refuse_rules_but_ignore_history(method, rule, cause):
    def day(**options):
        everyone = Advertiser("bakery", [(0, 100)], 10), Advertiser("garage", [(0, 100)], 10, **options)
        return Problem(100, everyone, [(0, 100)])

    with pytest.raises(
        InvalidProblem, match=f"{method} cannot plan this day, because garage {cause}. Choose"
    ):
        allocate(day(**rule), method)
    assert allocate(day(previous=[(0, 10)], owed=60), method).slots == allocate(day(), method).slots


def test_repacking_finds_the_best_arrangement_that_the_rules_allow():
    everyone = (
        spots("north", ALL_DAY, 60, category="cars", pinned=[(0, 60)], max_per_break=1),
        spots("south", ALL_DAY, 30, category="cars", max_per_break=2),
        spots("bakery", ALL_DAY, 15, max_total=45),
    )
    schedule = Schedule(valuations(Problem(4 * HOUR, everyone, [(0, 90), (100, 175)])))
    schedule.adopt([[], [(100, 130)], [(60, 75)]])
    schedule.keep()
    bins = Bins(schedule)
    assert repack(schedule, bins, work=1)
    assert bins.spots == [[2, 2], [1, 1, 2]]
