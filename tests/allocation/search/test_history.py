"""What earlier plans change: `previous` keeps slots in place, and `owed` makes advertisers take turns."""

from dataclasses import replace
from itertools import permutations

import pytest

from allocation import Advertiser, Problem, allocate
from tests.allocation.days import radio_day, searches
from tests.allocation.ruled_days import approved, ruled_day, spots

EARLY = [(0, 1000)]


def with_spots(problem):
    everyone = (replace(a, whole_spots=True, max_per_break=1) for a in problem.advertisers)
    return replace(problem, advertisers=tuple(everyone))


@searches
@pytest.mark.parametrize("problem", [radio_day(12), with_spots(radio_day(12))], ids=["plain", "spots"])
def test_with_nothing_changed_nothing_moves(method, problem):
    first = allocate(problem, method, effort=0.1)
    again = approved(problem, first)
    indebted = (replace(a, owed=600 * place) for place, a in enumerate(again.advertisers))
    assert allocate(replace(again, advertisers=tuple(indebted)), method, 7, effort=0.1).slots == first.slots


@pytest.mark.slow
def test_nothing_moves_under_any_combination_of_rules():
    for problem in map(ruled_day, range(40)):
        first = allocate(problem, effort=0.2)
        assert allocate(approved(problem, first, owed=0), seed=1, effort=0.2).slots == first.slots


@pytest.mark.parametrize("problem", [radio_day(24), with_spots(radio_day(24))], ids=["plain", "spots"])
def test_a_newcomer_moves_few_slots_and_costs_little(problem):
    first = allocate(problem, effort=0.1)
    newcomer = replace(problem.advertisers[0], name="newcomer")
    fresh, again = (
        allocate(replace(day, advertisers=(*day.advertisers, newcomer)), effort=0.1)
        for day in (problem, approved(problem, first))
    )
    kept = [slot in again.slots[name] for name, own in first.slots.items() for slot in own]
    assert sum(kept) >= 0.7 * len(kept)
    assert again.score >= 0.99 * fresh.score


@searches
def test_an_approved_schedule_gives_way_to_a_floor(method):
    everyone = Advertiser("bakery", EARLY, 10, previous=EARLY), Advertiser("garage", EARLY, 10)
    assert allocate(Problem(1000, everyone), method, cancelled=lambda: True).audit.measures.below_floor == 0


def test_approved_slots_that_break_a_new_rule_go_and_the_others_stay():
    bakery = spots("bakery", EARLY, max_per_break=1, previous=[(10, 40), (40, 70), (500, 530)])
    assert allocate(Problem(1000, (bakery,), [(0, 100)])).slots == {"bakery": ((10, 40),)}


def test_time_that_a_withdrawal_frees_is_sold_without_moving_anything():
    held = [(start, start + 5) for start in range(5, 1000, 5)]
    assert allocate(Problem(1000, (spots("bakery", EARLY, 5, previous=held),))).slots["bakery"] == (
        (0, 5),
        *held,
    )


@pytest.mark.parametrize("effort", [1e-6, 0.2])
@pytest.mark.parametrize("rules", [{}, {"max_per_break": 1}, {"max_per_break": 1, "category": "cars"}])
@pytest.mark.parametrize("advertisers", [3, 7])
def test_like_advertisers_take_turns_across_days(advertisers, rules, effort):
    counts = dict.fromkeys([f"shop {i}" for i in range(advertisers)], 0)
    for seed in range(5):
        owed = {name: 10**6 + 30 * (max(counts.values()) - count) for name, count in counts.items()}
        everyone = tuple(spots(name, EARLY, owed=owed[name], **rules) for name in counts)
        slots = allocate(Problem(1000, everyone, [(0, 60), (100, 190)]), seed=seed, effort=effort).slots
        assert all(len(slots[a]) >= len(slots[b]) for a, b in permutations(counts, 2) if owed[a] > owed[b])
        counts = {name: count + len(slots[name]) for name, count in counts.items()}
        assert max(counts.values()) - min(counts.values()) <= 1


@pytest.mark.parametrize("whole", [True, False])
@pytest.mark.parametrize("owed", [*permutations([0, 5, 10**9])])
def test_whoever_is_owed_least_goes_without_though_requests_differ(owed, whole):
    everyone = tuple(
        Advertiser(f"shop {i}", EARLY, 28 + i, whole_spots=whole, owed=debt) for i, debt in enumerate(owed)
    )
    slots = allocate(Problem(1000, everyone, [(0, 60)]), effort=0.3).slots
    assert [bool(own) for own in slots.values()] == [bool(debt) for debt in owed]
