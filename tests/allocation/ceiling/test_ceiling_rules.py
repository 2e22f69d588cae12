"""The ceiling on days with station rules."""

from itertools import product
from statistics import geometric_mean

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from allocation import Advertiser, Problem, audit
from allocation.ceiling import ceiling, flow_network
from allocation.paper.valuation import valuations
from tests.allocation.ceiling.tiny_days import divisible_ceiling
from tests.allocation.days import intervals

BREAKS = ((0, 100), (200, 300))
SPOT = {"whole_spots": True, "max_per_break": 1}


def ceiling_of(*requests):
    advertisers = [Advertiser(f"shop {i}", BREAKS, 30, **options) for i, options in enumerate(requests)]
    return divisible_ceiling(valuations(Problem(300, advertisers, BREAKS))).nash


@pytest.mark.parametrize(
    ("requests", "expected"),
    [
        ([{"weight": 3}, {}], (150**3 * 50) ** (1 / 4)),
        ([{"max_total": 40}, {}], (40 * 160) ** 0.5),
        ([{"whole_spots": True, "max_total": 40}, {}], (30 * 170) ** 0.5),
        ([{"whole_spots": True}], 180),
        ([SPOT, {}], (60 * 140) ** 0.5),
        ([SPOT, SPOT], 60),
        ([SPOT | {"category": "cars"}] * 2, 30),
        ([SPOT | {"category": "cars", "owner": "garage"}] * 2, 60),
        ([{"owner": "garage"}, {"owner": "garage"}, {}], (50 * 100) ** 0.5),
    ],
)
def test_each_rule_shapes_it(requests, expected):
    assert ceiling_of(*requests) == pytest.approx(expected, rel=1e-9)


def test_on_a_very_large_day_only_totals_are_limited(monkeypatch):
    monkeypatch.setattr(flow_network, "MOST_GATED", 3)
    assert ceiling_of(*[SPOT | {"category": "cars"}] * 2) == pytest.approx(60, rel=1e-9)


def test_campaign_counts_with_a_huge_common_multiple_do_not_overflow():
    counts = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53)
    campaigns = [{"owner": f"owner {count}"} for count in counts for _ in range(count)]
    exact = geometric_mean(200 / len(counts) / count for count in counts)
    assert exact <= ceiling_of(*campaigns) <= exact * (1 + 1e-6)


@st.composite
def requests(draw, name):
    least, whole = draw(st.integers(1, 2)), draw(st.booleans())
    return Advertiser(
        name,
        draw(intervals(6, min_size=1, max_size=2)),
        least,
        whole_spots=whole,
        max_per_break=draw(st.sampled_from([None, 1, 2])) if whole else None,
        max_total=draw(st.none() | st.integers(least, 4)),
        weight=draw(st.integers(1, 3)),
        category=draw(st.sampled_from([None, "cars"])),
    )


@settings(max_examples=25)
@given(requests("bakery"), requests("garage"))
def test_no_division_of_the_seconds_beats_it(bakery, garage):
    problem = Problem(6, (bakery, garage), ((0, 3), (4, 6)))
    top = ceiling(valuations(problem)).nash
    for owners in product(["bakery", "garage", None], repeat=5):
        held = list(zip((0, 1, 2, 4, 5), owners, strict=True))
        slots = {name: [(s, s + 1) for s, owner in held if owner == name] for name in ("bakery", "garage")}
        # The audit values seconds that touch as one piece, and only as far as the rules let them air.
        verdict = audit(problem, slots)
        assert verdict.measures.nash <= top or "competitors" in {rule.code for rule in verdict.broken}
