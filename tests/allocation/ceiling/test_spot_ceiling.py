"""The tight ceiling of a day of whole spots."""

import subprocess
import sys
from dataclasses import replace
from functools import partial
from itertools import combinations
from random import Random
from statistics import geometric_mean

import numpy as np
import pytest

from allocation import Advertiser, Problem, allocate, balance_targets
from allocation.ceiling import ceiling
from allocation.ceiling.spots import tuning
from allocation.ceiling.spots.knapsacks import Knapsacks
from allocation.ceiling.spots.prices import Market
from allocation.intervals import total
from allocation.paper.valuation import valuations
from benchmarks.days import generate
from tests.allocation.ceiling.tiny_days import (
    best_nash,
    best_of,
    counted,
    divisible_ceiling,
    spot_ceiling,
    tiny_day,
)
from tests.allocation.ruled_days import spots

ANY_RULES = [tiny_day(seed) for seed in range(120)]
CAMPAIGNS = [tiny_day(seed, "owner", "category", "per break") for seed in range(30)]
TINY_DAYS = [problem for problem in ANY_RULES + CAMPAIGNS if valuations(problem)]
BREAKS = ((0, 100), (200, 300))
CARS = {"category": "cars"}


def wants_of(*requests, windows=BREAKS):
    advertisers = tuple(spots(f"shop {i}", windows, **rules) for i, rules in enumerate(requests))
    return valuations(Problem(300, advertisers, BREAKS))


def test_no_schedule_beats_either_bound():
    for problem in TINY_DAYS:
        wants = valuations(problem)
        assert best_nash(problem) <= min(ceiling(wants).nash, divisible_ceiling(wants).nash), problem


def test_any_prices_prove_a_bound():
    random = np.random.default_rng(0)
    for problem in TINY_DAYS:
        day = counted(valuations(problem))
        market = Market(day.demand, Knapsacks(day))
        for _ in range(30):
            market.trade(day.demand.weights * random.lognormal(-1, 1.5, len(market.prices)))
        assert best_nash(problem) <= np.exp(market.bound) * (1 + 1e-12), problem


@pytest.mark.slow
def test_it_is_used_on_every_tiny_day_that_can_serve_all_and_is_mostly_tighter():
    days = [(valuations(problem), best_nash(problem)) for problem in TINY_DAYS if best_nash(problem)]
    assert all(spot_ceiling(wants) for wants, _ in days)
    assert (
        sum(ceiling(wants).nash < 0.99 * divisible_ceiling(wants).nash for wants, _ in days) > len(days) / 3
    )
    assert sum(ceiling(wants).nash < 1.0001 * best for wants, best in days) > len(days) / 2


def test_no_group_has_fair_shares_beyond_the_time_that_it_wants():
    for wants in map(valuations, TINY_DAYS):
        shares = dict(zip(wants, ceiling(wants).fair_shares, strict=True))
        assert all(0 <= share <= min(v.usable, v.cap or v.usable) + 1e-4 for v, share in shares.items())
        for group in (group for size in range(len(wants)) for group in combinations(wants, size + 1)):
            breaks = {v.offered[v.break_of(start)] for v in group for start, _ in v.wanted}
            assert sum(shares[v] for v in group) <= total(breaks) + 1e-4


@pytest.mark.parametrize(
    ("requests", "shares"),
    [
        ([{}, {}], (90, 90)),
        ([{"weight": 2}, {}], (120, 60)),
        ([{"max_total": 40}, {}], (30, 150)),
        ([{"max_per_break": 1}, {}], (60, 120)),
        ([{"separation": 250}, {}], (30, 150)),
        ([{"promised": 150}, {}], (150, 30)),
        ([{"pinned": [(0, 30), (30, 60), (60, 90), (200, 230)]}, {}], (120, 60)),
        ([CARS | {"max_per_break": 1}] * 2, (30, 30)),
        ([CARS | {"max_per_break": 1, "owner": "garage"}] * 2, (60, 60)),
        ([{"separation": 10, "owner": "garage"}] * 2, (30, 30)),
        ([CARS | {"pinned": [(0, 30)], "weight": 9}, CARS | {"max_per_break": 1}], (90, 30)),
    ],
)
def test_each_rule_shapes_it(requests, shares):
    wants = wants_of(*requests)
    nash = np.exp(np.average(np.log(shares), weights=[float(v.weight) for v in wants]))
    assert ceiling(wants)[:2] == (pytest.approx(nash, rel=1e-4), pytest.approx(shares))


@pytest.mark.parametrize("advertisers", [12, 40, 120])
def test_on_a_station_s_day_the_fair_shares_nearly_reach_it(advertisers):
    wants = valuations(generate("spots", advertisers))
    nash, shares, _ = ceiling(wants)
    assert nash < divisible_ceiling(wants).nash
    assert np.exp(np.average(np.log(shares), weights=[v.weight for v in wants])) > 0.993 * nash
    assert sum(shares) <= total(wants[0].offered)


def test_when_all_can_have_their_limit_that_is_the_ceiling():
    wants = valuations(generate("packed", 58))
    assert ceiling(wants).nash == pytest.approx(geometric_mean(v.cap for v in wants), rel=1e-10)


def test_with_room_to_spare_the_limits_are_the_fair_shares_and_no_solver_is_needed(monkeypatch):
    monkeypatch.setattr(tuning, "GLOP", "max_time_in_seconds: 0")
    limits = (30, 60, 30)
    found = spot_ceiling(wants_of(*({"max_total": limit} for limit in limits))).ceiling
    assert found[:2] == (pytest.approx(geometric_mean(limits), rel=1e-10), limits)


def test_where_windows_cut_the_breaks_the_divisible_ceiling_may_be_the_lower():
    early, late = (spots(name, [window], 10) for name, window in [("early", (0, 30)), ("late", (90, 100))])
    wants = valuations(Problem(300, (early, replace(early, name="as early"), late), BREAKS))
    assert ceiling(wants) == divisible_ceiling(wants) < spot_ceiling(wants).ceiling


@pytest.mark.parametrize(
    "requests", [[{}] * 7, [CARS | {"max_per_break": 1}] * 3], ids=["too many spots", "too many competitors"]
)
def test_a_day_that_cannot_serve_everyone_has_the_divisible_ceiling(requests):
    wants = wants_of(*requests)
    assert spot_ceiling(wants) is None
    assert ceiling(wants) == divisible_ceiling(wants)


@pytest.mark.parametrize(
    ("name", "value"),
    [("MOST_ADVERTISERS", 11), ("MOST_BREAKS", 9), ("MOST_CELLS", 9), ("GLOP", "max_time_in_seconds: 0")],
)
def test_so_has_a_day_that_is_too_large_or_on_which_the_solver_fails(monkeypatch, name, value):
    wants = valuations(generate("spots", 12))
    monkeypatch.setattr(tuning, name, value)
    assert ceiling(wants) == divisible_ceiling(wants)


def test_fair_shares_do_not_depend_on_the_method_or_the_seed():
    problem = Problem(300, (spots("bakery", BREAKS), spots("garage", BREAKS), spots("cinema", [])), BREAKS)
    for method, seed in [("best", 0), ("best", 1), ("moving-knife", 0)]:
        result = allocate(problem, method, seed, effort=0.1)
        assert result.fair_shares == {"bakery": 90, "garage": 90, "cinema": 0}
        assert [own["fair_share"] for own in result.to_dict()["advertisers"].values()] == [90, 90, 0]


def test_other_days_do_not_load_the_compiler(pytestconfig):
    code = """
import sys
from allocation.ceiling import ceiling
from allocation.paper.valuation import valuations
from benchmarks.days import generate
for kind in ("breaks", "open"):
    ceiling(valuations(generate(kind, 12)))
print("numba" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", code], cwd=pytestconfig.rootpath) == b"False\n"


def test_regret_is_what_a_spot_takes_from_its_break():
    """The first break holds 100 s: either 60 and 40, or 50 and 40."""
    wants = wants_of(*({"length": n, "max_per_break": 1} for n in (60, 40, 50)), windows=BREAKS[:1])
    regrets = Knapsacks(counted(wants)).regrets(np.array([7.0, 4.0, 1.0]))
    assert regrets[0].tolist() == [0, 0, 6]


def test_the_ceiling_and_its_hints_keep_promises():
    wants = wants_of({"length": 20, "promised": 160}, {"length": 20})
    found = ceiling(wants)
    assert found.hints.spots.round(3).tolist() == [8, 2]
    assert found.nash == pytest.approx(80, rel=1e-4) == divisible_ceiling(wants).nash


def test_an_oversold_day_is_judged_by_the_promises_that_it_keeps():
    requests = spots("bakery", BREAKS, 20, promised=160), spots("garage", BREAKS, 20, promised=80)
    result = allocate(Problem(300, requests, BREAKS))
    assert result.audit.measures.promises_kept < 1
    assert result.ceiling == pytest.approx(result.audit.measures.nash, rel=1e-4)


def test_one_request_for_any_length_does_not_loosen_it():
    """It can use a break's odd seconds, but the others still cannot."""
    late = Advertiser("late", BREAKS[1:], 30)
    wants = valuations(
        Problem(300, (spots("early", BREAKS[:1], 60), spots("rival", BREAKS[:1], 30), late), BREAKS)
    )
    assert ceiling(wants).nash == pytest.approx(geometric_mean([60, 30, 100]), rel=1e-3)
    assert divisible_ceiling(wants).nash > 1.1 * ceiling(wants).nash


@pytest.mark.parametrize("seed", range(6))
def test_no_search_beats_it_on_a_mixed_day(seed):
    result = allocate(generate("mixed", 5, seed), effort=0.1)
    assert result.ceiling <= divisible_ceiling(valuations(generate("mixed", 5, seed))).nash
    assert 0.95 * result.ceiling < result.audit.measures.nash <= result.ceiling


@pytest.mark.slow
def test_with_balances_no_schedule_beats_either_bound_and_the_search_nearly_always_finds_the_best():
    random, found = Random(0), []
    for plain in TINY_DAYS[:50]:
        entries = [replace(a, balance=random.uniform(-2, 2) * a.min_length) for a in plain.advertisers]
        problem = balance_targets.with_fair_shares(replace(plain, advertisers=entries))
        wants = balance_targets.steered(problem)
        best, _ = best_of(problem, partial(balance_targets.merit, wants))
        assert best <= min(ceiling(wants).nash, divisible_ceiling(wants).nash), problem
        found.append(allocate(problem, effort=0.1).merit >= 0.999 * best)
    assert sum(found) >= 0.85 * len(found)


def test_a_spot_that_cannot_be_shared_lowers_it_but_not_the_fair_shares():
    found = ceiling(wants_of({}, {}, windows=BREAKS[:1]))
    assert found.nash == pytest.approx(geometric_mean([30, 60]), rel=1e-4)
    assert sum(found.fair_shares) == pytest.approx(90)
