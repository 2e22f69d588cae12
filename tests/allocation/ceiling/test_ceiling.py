import subprocess
import sys
from fractions import Fraction
from itertools import combinations
from math import prod
from statistics import geometric_mean

import pytest
from hypothesis import given

from allocation.ceiling import ceiling, flow_network
from allocation.paper.valuation import valuations
from benchmarks.days import generate
from tests.allocation.days import day, days, outcomes, seconds


def ceiling_of(problem):
    return ceiling(valuations(problem)).nash


def divisible_optimum(problem):
    """By trying every group: the poorest shares out all that it wants, and the rest start again."""
    wants, airtimes = {v.name: seconds(v.wanted) for v in valuations(problem)}, []
    while wants:
        groups = [group for size in range(len(wants)) for group in combinations(wants, size + 1)]
        reach = {group: set().union(*map(wants.get, group)) for group in groups}
        level, poorest = min(((Fraction(len(reach[g]), len(g)), -len(g)), g) for g in groups)
        airtimes += [level[0]] * len(poorest)
        wants = {name: wanted - reach[poorest] for name, wanted in wants.items() if name not in poorest}
    return geometric_mean(airtimes) if airtimes else 0.0


def test_nobody_taking_part_makes_it_zero():
    assert ceiling([]) == (0.0, (), None)


def test_one_who_wants_little_leaves_more_for_the_others():
    problem = day(100, bakery=([(0, 10)], 5), garage=([(0, 100)], 5), florist=([(0, 100)], 5))
    assert ceiling_of(problem) == pytest.approx((10 * 45 * 45) ** (1 / 3), rel=1e-9)


@given(days(length=60, most=7, longest_slot=6))
def test_it_is_the_divisible_optimum(problem):
    exact = divisible_optimum(problem)
    assert exact <= ceiling_of(problem) <= exact * (1 + 1e-9)


@given(days(length=10, most=3, longest_slot=3))
def test_no_schedule_beats_it_in_exact_arithmetic(problem):
    best = max(outcomes(problem), key=prod)
    assert prod(best) <= Fraction(ceiling_of(problem)) ** len(best)


@pytest.mark.parametrize("advertisers", [1, 24, 120, 1000])
def test_a_day_built_from_equal_shares_has_that_share_as_its_ceiling(advertisers):
    share = 86400 / advertisers
    assert share <= ceiling_of(generate("tight", advertisers)) <= share * (1 + 1e-9)


def test_too_many_runs_loosen_it_by_filling_the_narrowest_gaps(monkeypatch):
    wanted = ([(0, 5), (7, 12), (40, 45)], 5)
    problem = day(100, bakery=wanted, deli=wanted, garage=([(0, 100)], 5))
    assert ceiling_of(problem) == pytest.approx((7.5 * 7.5 * 85) ** (1 / 3), rel=1e-9)
    monkeypatch.setattr(flow_network, "MOST_RUNS", 5)
    assert ceiling_of(problem) == pytest.approx((8.5 * 8.5 * 83) ** (1 / 3), rel=1e-9)


def test_importing_it_loads_no_solver():
    code = "import sys, allocation.ceiling; print('ortools' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
