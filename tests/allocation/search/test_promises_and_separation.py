"""Promises, separation and owners in the search that `envy-free` and days of any-length slots use."""

from math import exp, inf, prod
from random import Random

import pytest

from allocation import Advertiser, Problem, allocate, audit
from allocation.paper.valuation import valuations
from allocation.search.annealing import Moves, keep_unless_worse, who_wants_when
from allocation.search.envy import Envy, EnvyMoves, trim_all
from allocation.search.envy.appraising import appraiser
from allocation.search.gains import BREACH, NO_GAIN
from allocation.search.outcome import Judging
from allocation.search.slot_edits import insert
from allocation.search.turn_taking import take_turns
from allocation.search.unsold_time import hand_out_leftovers
from allocation.search.working_schedule import Schedule
from tests.allocation.days import searches
from tests.allocation.ruled_days import ordered_day, ruled_day, spots

ALL_DAY = [(0, 2000)]
ANYTHING = (-inf, 0, 0.0)


def day(*advertisers, breaks=6, length=30):
    """A break starts every 100 seconds."""
    return Problem(2000, advertisers, [(100 * index, 100 * index + length) for index in range(breaks)])


def at(*starts):
    return [(start, start + 30) for start in starts]


def schedule_of(problem, *pieces):
    schedule = Schedule(valuations(problem))
    schedule.adopt(pieces)
    schedule.keep()
    return schedule


def with_pins(wants, pieces):
    return {v.name: [*piece, *v.advertiser.pinned] for v, piece in zip(wants, pieces, strict=True)}


def shortfall(schedule):
    return schedule.aims.promises.mean_shortfall(schedule.airtime)


def promises_kept(schedule):
    owed = [(v.promised, has) for v, has in zip(schedule.valuations, schedule.airtime, strict=True)]
    return prod(min(1, has / due) ** (due / sum(due for due, _ in owed)) for due, has in owed if due)


@pytest.mark.parametrize(("kind", "days"), [(ruled_day, 60), (ordered_day, 80)])
def test_the_search_and_the_audit_agree_on_rules_floors_and_envy(kind, days):
    random = Random(0)
    for problem in map(kind, range(days)):
        if not (wants := valuations(problem)):
            continue
        schedule = Schedule(wants)
        envy = Envy(schedule, [0] * len(wants))
        moves = EnvyMoves(schedule, random, who_wants_when(schedule), envy)
        for _ in range(20):
            moves.try_one()
            (envy.undo if schedule.gain(ANYTHING) == BREACH else envy.keep)()
            verdict = audit(problem, with_pins(wants, schedule.pieces()))
            reports = [verdict.advertisers[v.name] for v in wants]
            envied = {name for report in verdict.advertisers.values() for name in report.envies}
            outcome = Judging(wants, ceiling=1).outcome(schedule.airtime)
            assert verdict.broken == ()
            assert schedule.aims.floors == [report.floor for report in reports]
            assert outcome.below_floor == verdict.measures.below_floor
            assert envy.total == sum(sum(report.envies.values()) for report in reports)
            assert {wants[owner].name for owner in envy.envied()} == envied


def test_a_break_is_open_to_a_spot_exactly_when_the_audit_would_pass_it():
    for problem in (ordered_day(seed, all_whole=True) for seed in range(80)):
        if not (wants := valuations(problem)):
            continue
        schedule = Schedule(wants)
        for owner, valuation in enumerate(wants):
            for window in schedule.windows[owner]:
                spot = (window[1] - valuation.min_length, window[1])
                if not schedule.during(*spot):
                    pieces = schedule.pieces()
                    pieces[owner].append(spot)
                    passes = not audit(problem, with_pins(wants, pieces)).broken
                    assert schedule.admits(owner, window) == passes
                    schedule.add(owner, spot)
                    assert keep_unless_worse(schedule) == passes


def test_a_move_that_keeps_promises_better_wins_and_one_that_keeps_them_worse_loses():
    random, seen = Random(0), set()
    for wants in filter(None, (valuations(ordered_day(seed)) for seed in range(60))):
        schedule = Schedule(wants)
        moves = Moves(schedule, random, who_wants_when(schedule))
        for _ in range(60):
            before = promises_kept(schedule)
            moves.try_one()
            after, gain = promises_kept(schedule), schedule.gain(ANYTHING)
            if gain != BREACH and after != pytest.approx(before):
                assert (gain > NO_GAIN) == (after > before)
                seen.add(after > before)
            keep_unless_worse(schedule)
            assert exp(-shortfall(schedule)) == pytest.approx(promises_kept(schedule)) or not before
    assert seen == {True, False}


def test_a_promise_with_nothing_falls_further_short_than_any_cut():
    problem = day(spots("large", ALL_DAY, promised=600), spots("small", ALL_DAY, promised=30), breaks=20)
    every_break = at(*range(0, 2000, 100))
    cut, nothing = schedule_of(problem, at(0), at(100)), schedule_of(problem, every_break, [])
    assert 0 < shortfall(cut) < shortfall(nothing) < inf


@searches
def test_a_promise_comes_before_a_floor(method):
    problem = day(spots("bakery", ALL_DAY, promised=540), Advertiser("garage", ALL_DAY, 10), breaks=20)
    reports = allocate(problem, method, effort=0.2).audit.advertisers
    assert (reports["bakery"].airtime, reports["garage"].airtime) == (540, 60)
    assert reports["garage"].below_floor


def test_an_oversold_day_cuts_promises_in_proportion():
    everyone = spots("bakery", ALL_DAY, promised=180), spots("garage", ALL_DAY, promised=90)
    slots = allocate(day(*everyone), "envy-free", effort=0.2).slots
    assert [len(own) for own in slots.values()] == [4, 2]


def test_trimming_stops_at_a_promise():
    problem = day(spots("bakery", ALL_DAY, promised=100), spots("garage", ALL_DAY))
    schedule = schedule_of(problem, at(0, 100, 200, 300, 400), at(500))
    trim_all(schedule, Envy(schedule, [0, 0]), drop=True, carry_on=lambda: True)
    assert schedule.airtime == [120, 30]


def test_leftovers_go_to_a_promise_before_the_poorest():
    problem = day(spots("poor", ALL_DAY), spots("promised", ALL_DAY, promised=90), breaks=4)
    schedule = schedule_of(problem, [], at(0, 100))
    hand_out_leftovers(schedule)
    assert schedule.slots[2][:3] == (200, 230, 1)
    assert schedule.airtime == [30, 90]


def test_a_new_spot_clears_its_firms_spots_that_are_too_near_and_no_others():
    firm = {"owner": "bakery", "category": "food"}
    bread, cakes = (spots(name, ALL_DAY, separation=200, **firm) for name in ("bread", "cakes"))
    problem = day(bread, cakes, spots("jobs", ALL_DAY, **firm), length=60)
    schedule = schedule_of(problem, at(100), at(300, 500), at(200))
    evicted = insert(schedule, 0, (200, 260), 250, evict=False)
    assert [slot[:3] for slot in evicted] == [(300, 330, 1)]
    assert [slot[:3] for slot in schedule.slots] == [(200, 230, 2), (230, 260, 0), (500, 530, 1)]


@searches
def test_a_pin_keeps_the_firms_other_campaign_at_a_distance(method):
    firm = {"owner": "bakery", "separation": 200}
    everyone = spots("bread", [(200, 230)], pinned=at(200), **firm), spots("cakes", ALL_DAY, **firm)
    slots = allocate(day(*everyone, breaks=4), method, effort=0.2).slots
    assert slots == {"bread": ((200, 230),), "cakes": ((0, 30),)}


@searches
def test_campaigns_share_a_break_and_their_owners_weight(method):
    campaigns = (Advertiser(name, ALL_DAY, 10, owner="bakery", category="food") for name in "abc")
    problem = day(*campaigns, Advertiser("garage", ALL_DAY, 10), breaks=1, length=600)
    reports = allocate(problem, method, effort=0.2).audit.advertisers
    assert [report.airtime for report in reports.values()] == [100, 100, 100, 300]


def test_the_worth_of_a_small_share_to_a_large_one_does_not_overflow():
    week = [(0, 7 * 86400)]
    campaigns = [Advertiser(name, week, 10, owner="bakery") for name in "abcd"]
    wants = valuations(Problem(7 * 86400, (*campaigns, Advertiser("garage", week, 10, weight=1000))))
    assert list(appraiser(wants)(0, week)) == [7 * 86400] * 4 + [2**31 - 1]


def turns(problem, *pieces):
    wants = valuations(problem)
    after = take_turns(wants, list(pieces))
    assert audit(problem, with_pins(wants, after)).broken == ()
    return after


def test_levelling_gives_only_a_spot_that_is_far_enough_from_the_others():
    problem = day(*(spots(name, ALL_DAY, separation=200) for name in "ab"))
    assert sorted(turns(problem, at(0, 200, 400), at(100))) == [at(0, 200), at(100, 400)]


@pytest.mark.parametrize("rule", [{"separation": 200}, {"category": "food"}])
def test_a_campaign_takes_no_turn_that_would_clash_with_another_of_its_firm(rule):
    bread, garage = spots("bread", ALL_DAY, owner="bakery", owed=60, **rule), spots("garage", ALL_DAY, **rule)
    cakes, tyres = spots("cakes", [(0, 200)], owner="bakery", **rule), spots("tyres", ALL_DAY, owner="garage")
    pieces = [at(500), at(0, 200), at(100), []] if "separation" in rule else [at(0), at(100, 200), at(30), []]
    assert turns(day(bread, garage, cakes, tyres, length=60), *pieces) == pieces


def test_campaigns_of_one_firm_take_turns_within_their_limit_for_a_break():
    firm = {"owner": "bakery", "category": "food", "max_per_break": 2}
    problem = day(*(spots(name, ALL_DAY, **firm) for name in "ab"), length=90)
    assert sorted(turns(problem, at(0, 30, 100, 130, 200), at(60))) == [at(0, 60, 100), at(30, 130, 200)]


@pytest.mark.parametrize("rule", [{"promised": 90}, {"separation": 100}])
def test_requests_that_differ_in_promise_or_separation_take_no_turns(rule):
    problem = day(spots("a", ALL_DAY, max_per_break=1, **rule), spots("b", ALL_DAY, max_per_break=1, owed=60))
    assert turns(problem, at(0, 100, 200), at(300)) == [at(0, 100, 200), at(300)]
