"""The examples and theorems of "Towards More Expressive Cake Cutting"."""

from fractions import Fraction
from itertools import groupby, product

import pytest
from hypothesis import given

from allocation import METHODS, Advertiser, InvalidProblem, allocate
from allocation.paper.cut_and_choose import fair_pair
from allocation.paper.valuation import Valuation
from tests.allocation.days import airtimes, day, days, days_for_two, floors, value


@pytest.mark.parametrize(("min_length", "share"), [(1, "0.6"), (20, "0.4")])
def test_the_worked_valuation(min_length, share):
    valuation = Valuation(Advertiser("bakery", ((0, 20), (50, 80)), min_length), [(0, 100)])
    assert Fraction(valuation.value([(10, 30), (40, 70)]), valuation.usable) == Fraction(share)


@pytest.mark.parametrize("min_length", [100, 51])
@pytest.mark.parametrize("method", METHODS)
def test_when_two_slots_cannot_fit_one_goes_without(method, min_length):
    request = ([(0, 100)], min_length)
    result = allocate(day(100, bakery=request, garage=request), method)
    # The only way to avoid envy here is to give neither anything.
    assert sorted(airtimes(result.audit)) == (
        [0, 0] if method in ("cut-and-choose", "envy-free") else [0, 100]
    )


def test_the_knife_gives_the_floor_to_the_first_listed_and_the_rest_to_the_last():
    request = ([(0, 100)], 5)
    result = allocate(day(100, bakery=request, garage=request, florist=request), "moving-knife")
    assert result.slots == {"bakery": ((0, 27),), "garage": ((27, 59),), "florist": ((59, 100),)}


@given(days(length=120, most=5, longest_slot=12))
def test_theorem_3_the_knife_keeps_every_floor(problem):
    slots = allocate(problem, "moving-knife").slots
    for advertiser, floor in floors(problem).items():
        assert value(problem, advertiser, slots[advertiser.name]) >= floor


@given(days(length=40, most=4, longest_slot=5))
def test_the_knife_cuts_where_algorithm_1_says(problem):
    waiting, knife, expected = list(floors(problem)), 0, {a.name: 0 for a in problem.advertisers}

    def mark(advertiser):
        rest, n = value(problem, advertiser, [(knife, 40)]), len(waiting)
        need = Fraction(rest - 2 * (n - 1) * advertiser.min_length, n)
        return next(r for r in range(knife, 41) if value(problem, advertiser, [(knife, r)]) >= need)

    while waiting:
        winner = min(waiting, key=mark)
        expected[winner.name], knife = value(problem, winner, [(knife, mark(winner))]), mark(winner)
        waiting.remove(winner)
    assert airtimes(allocate(problem, "moving-knife").audit) == list(expected.values())


@given(days_for_two())
def test_theorem_11_cut_and_choose_keeps_both_floors_without_envy(problem):
    slots = allocate(problem, "cut-and-choose").slots
    for advertiser, floor in floors(problem).items():
        own = value(problem, advertiser, slots[advertiser.name])
        assert own >= floor
        assert own == max(value(problem, advertiser, piece) for piece in slots.values())


def test_every_valuation_of_a_small_cake_has_a_fair_pair():
    for wants, least in product(product([False, True], repeat=10), range(1, 7)):
        runs = [list(run) for wanted, run in groupby(range(10), wants.__getitem__) if wanted]
        valuation = Valuation(Advertiser("bakery", [(r[0], r[-1] + 1) for r in runs], least), [(0, 10)])
        if valuation.usable:
            point, left, right = fair_pair(valuation)
            assert all(end <= point for _, end in left)
            assert all(start >= point for start, _ in right)
            assert valuation.value(left) == valuation.value(right) >= Fraction(valuation.usable, 2) - least


def test_cut_and_choose_refuses_any_other_number_of_advertisers():
    problem = day(100, bakery=([(0, 100)], 5), garage=([(0, 3)], 5))
    with pytest.raises(InvalidProblem, match="needs exactly two advertisers with usable time, not 1"):
        allocate(problem, "cut-and-choose")
