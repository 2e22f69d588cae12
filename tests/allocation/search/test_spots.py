"""The compiled search: `best` on days of whole spots in breaks."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from allocation import Advertiser, Problem, allocate, audit
from allocation.intervals import intersect, subtract, total
from allocation.paper.valuation import valuations
from allocation.search import outcome
from allocation.search.spots.annealing import Prices, anneal, load
from allocation.search.spots.board import Board, build
from allocation.search.spots.worth_tables import WorthTables
from benchmarks.days import generate
from tests.allocation.ruled_days import HOUR, approved, ordered_day, spots

ALL_DAY = [(0, 24 * HOUR)]


def hourly(count, length):
    return [(start, start + length) for start in range(0, count * HOUR, HOUR)]


def by_break(problem, result):
    """The names in each break, in the order in which they air."""
    aired = sorted((start, name) for name, own in result.slots.items() for start, _ in own)
    return [[name for start, name in aired if opens <= start < closes] for opens, closes in problem.breaks]


def tiny_days(count):
    return [ordered_day(seed, all_whole=True) for seed in range(count)]


@pytest.mark.slow
def test_no_rule_is_broken_and_no_further_spot_fits():
    for problem in tiny_days(150):
        slots = allocate(problem, effort=0.05).slots
        unsold = subtract(problem.offered, [slot for own in slots.values() for slot in own])
        for a in problem.advertisers:
            for start, end in intersect(unsold, a.windows):
                one_more = {**slots, a.name: [*slots[a.name], (start, start + a.min_length)]}
                assert end - start < a.min_length or audit(problem, one_more).broken


@pytest.mark.slow
def test_with_nothing_changed_nothing_moves_under_any_rules():
    for problem in tiny_days(100):
        first = allocate(problem, effort=0.2)
        assert allocate(approved(problem, first, owed=0), seed=1, effort=0.2).slots == first.slots


@pytest.mark.parametrize("seed", range(4))
def test_promises_that_can_all_be_kept_are(seed):
    assert allocate(generate("orders", 24, seed), effort=0.2).audit.measures.promises_kept == 1


def test_a_promise_comes_before_fairness_and_the_rest_is_shared():
    everyone = spots("sold", ALL_DAY, promised=240), spots("bakery", ALL_DAY), spots("cinema", ALL_DAY)
    slots = allocate(Problem(24 * HOUR, everyone, hourly(6, 60))).slots
    assert [len(own) for own in slots.values()] == [8, 2, 2]


def test_an_oversold_day_cuts_promises_in_proportion():
    everyone = spots("large", ALL_DAY, promised=360), spots("small", ALL_DAY, promised=180)
    result = allocate(Problem(24 * HOUR, (*everyone, spots("unsold", ALL_DAY)), hourly(6, 60)))
    assert [len(own) for own in result.slots.values()] == [8, 4, 0]
    assert result.audit.measures.promises_kept == pytest.approx(2 / 3)


def test_a_new_promise_displaces_as_few_approved_spots_as_it_needs():
    problem = Problem(24 * HOUR, tuple(spots(f"shop {i}", ALL_DAY) for i in range(4)), hourly(12, 60))
    first = allocate(problem)
    again = approved(problem, first)
    order = spots("sold", ALL_DAY, promised=240, max_total=240, separation=HOUR)
    slots = allocate(replace(again, advertisers=(*again.advertisers, order))).slots
    assert len(slots["sold"]) == 8
    assert sum(slot in slots[name] for name, own in first.slots.items() for slot in own) == 16


def test_separation_holds_across_campaigns_and_around_a_pin():
    rules = {"owner": "bakery", "separation": 2 * HOUR}
    everyone = (
        spots("bread", ALL_DAY, pinned=[(HOUR, HOUR + 30)], **rules),
        spots("cakes", ALL_DAY, 15, **rules),
    )
    problem = Problem(24 * HOUR, everyone, hourly(8, 60))
    assert [len(names) for names in by_break(problem, allocate(problem))] == [0, 1] * 4


def test_windows_that_cut_a_break_are_fitted_together():
    everyone = (
        spots("anywhere", ALL_DAY, 20, max_total=40),
        spots("middle", [(35, 75)], 30),
        spots("early", [(0, 25)], 20),
        spots("late", [(80, 200)], 30),
    )
    assert (
        total(
            slot for own in allocate(Problem(24 * HOUR, everyone, [(0, 120)])).slots.values() for slot in own
        )
        == 120
    )


def test_spots_lie_evenly_across_their_breaks():
    everyone = tuple(spots(f"shop {i}", ALL_DAY, max_total=180) for i in range(4))
    problem = Problem(24 * HOUR, everyone, hourly(24, 60))
    result = allocate(problem)
    assert result.audit.measures.spacing == 1
    assert all(b - a >= 4 * HOUR - 30 for own in result.slots.values() for (a, _), (b, _) in pairwise(own))


def test_the_first_place_goes_round():
    everyone = tuple(spots(f"shop {i}", ALL_DAY, max_per_break=1) for i in range(4))
    problem = Problem(24 * HOUR, everyone, hourly(12, 120))
    assert set(Counter(names[0] for names in by_break(problem, allocate(problem))).values()) == {3}


@pytest.mark.parametrize("seed", range(3))
def test_one_firms_spots_are_not_back_to_back_if_another_can_come_between(seed):
    everyone = (
        spots("bakery bread", ALL_DAY, owner="bakery", max_per_break=2),
        spots("bakery cakes", ALL_DAY, owner="bakery", max_per_break=1),
        spots("garage", ALL_DAY, max_per_break=2),
    )
    problem = Problem(24 * HOUR, everyone, hourly(6, 150))
    firms = [[name.split()[0] for name in names] for names in by_break(problem, allocate(problem, seed=seed))]
    assert firms == [["bakery", "garage", "bakery", "garage", "bakery"]] * 6


def test_another_seed_gives_another_arrangement_and_the_same_seed_the_same():
    problem = generate("spots", 12)
    first, same, other = (allocate(problem, seed=seed, effort=0.2).slots for seed in (0, 0, 1))
    assert first == same != other


def test_progress_rises_to_one_and_changes_nothing():
    problem, shares = generate("orders", 24, 1), []
    assert allocate(problem, effort=0.1, progress=shares.append) == allocate(problem, effort=0.1)
    assert shares == sorted(set(shares))
    assert (len(shares) > 10, shares[-1]) == (True, 1)


def test_a_cancelled_search_stops_at_once_and_still_sells_the_day():
    shares = [0]
    result = allocate(
        generate("spots", 40), effort=1000, progress=shares.append, cancelled=lambda: shares[-1] > 0
    )
    assert (result.stopped, len(shares), result.audit.measures.filled > 0.8) == ("cancelled", 3, True)


def test_at_the_ceiling_no_effort_is_spent_on_fairness_and_little_on_spacing():
    everyone = tuple(spots(f"shop {i}", ALL_DAY, max_total=60) for i in range(3))
    asked = []
    result = allocate(
        Problem(24 * HOUR, everyone, hourly(6, 60)), effort=1000, cancelled=lambda: asked.append(1)
    )
    assert (result.stopped, len(asked) < 20) == ("ceiling", True)


def test_guaranteed_floors_hold_even_if_it_is_cancelled_before_it_starts():
    everyone = spots("short", ALL_DAY, 5), spots("early", [(0, 12 * HOUR)], 7), spots("long", ALL_DAY, 11)
    result = allocate(Problem(24 * HOUR, everyone, hourly(24, 60)), cancelled=lambda: True)
    assert all(report.airtime >= report.floor > 0 for report in result.audit.advertisers.values())


def test_on_a_mixed_day_promises_are_kept_too():
    day = generate("orders", 24)
    problem = replace(day, advertisers=(*day.advertisers, Advertiser("any length", ALL_DAY, 20)))
    assert allocate(problem, effort=0.1).audit.measures.promises_kept == 1


def test_many_promises_cannot_overflow_the_needs():
    rules = {"owner": "chain", "category": "food", "promised": 5, "max_total": 5}
    everyone = [spots(f"branch {i}", ALL_DAY, 5, **rules) for i in range(200)]
    wants = valuations(Problem(24 * HOUR, everyone, [(0, 1000)]))
    board = build(wants, [[] for _ in wants], seed=0)
    WorthTables(board, wants).at_fairness()
    assert 0 < sum(board.need[board.owners["first_level"] + 1].tolist()) < 2**63


def test_a_day_too_large_for_the_tables_goes_to_the_general_search(monkeypatch):
    monkeypatch.setattr(outcome, "PACKING", outcome.PACKING._replace(most_spots=3))
    monkeypatch.setattr("allocation.search.spots.spot_search.build", None)
    everyone = spots("sold", ALL_DAY, promised=240), spots("bakery", ALL_DAY)
    assert [len(own) for own in allocate(Problem(24 * HOUR, everyone, hourly(6, 60))).slots.values()] == [
        8,
        4,
    ]


def test_a_move_in_a_very_long_break_counts_as_many_steps():
    everyone = [spots(f"shop {i}", [(100 * i, 20_000)], 15) for i in range(3)]
    wants = valuations(Problem(24 * HOUR, everyone))
    board = build(wants, [[] for _ in wants], seed=0)
    WorthTables(board, wants).at_fairness()
    load(board, np.zeros(0, np.int64), True)
    prices, one_by_one = Prices(50.0, 0.0, 0.0), Board(*(array.copy() for array in board))

    anneal(board, 200, 0, prices)
    moves = 0
    while one_by_one.trial["random"] != board.trial["random"] and moves < 200:
        anneal(one_by_one, 1, 0, prices)
        moves += 1

    assert 0 < moves < 100


@pytest.mark.parametrize("seed", [0, 1, 3])
def test_a_small_day_is_not_left_in_a_dead_end(seed):
    """CP-SAT proves that this day can reach its ceiling. The usual rounds alone end at 0.9943."""
    assert allocate(generate("spots", 12, 0), seed=seed).score >= 0.997
