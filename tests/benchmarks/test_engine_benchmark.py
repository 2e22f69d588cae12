"""The benchmark's days are what they claim to be, and its rival and its liars are judged fairly."""

from dataclasses import replace

import pytest

from allocation import Advertiser, Problem, audit
from allocation.paper.valuation import Valuation, valuations
from benchmarks.days import generate
from benchmarks.engine.cpsat import cpsat, matches
from benchmarks.engine.misreporting import LIES, true_value
from benchmarks.engine.trial import Trial
from tests.allocation.days import airtimes

SOLVER = {"seed": 0, "seconds": 600, "workers": 1}
"""Far more time than it needs to finish, so that no result depends on the machine."""


def solved(problem):
    wants = valuations(problem)
    pieces = cpsat(wants, problem.offered, **SOLVER)
    verdict = audit(problem, {want.name: piece for want, piece in zip(wants, pieces, strict=True)})
    assert not verdict.broken
    return verdict


def four_breaks(*rules, seconds=30):
    shops = [Advertiser(f"shop {i}", [(0, 400)], 30, whole_spots=True, **own) for i, own in enumerate(rules)]
    return Problem(400, shops, [(start, start + seconds) for start in range(0, 400, 100)])


def test_every_promise_of_an_orders_day_can_be_kept():
    day = generate("orders", 8)
    promised = replace(day, advertisers=[a for a in day.advertisers if a.promised])
    assert solved(promised).measures.promises_kept == 1


@pytest.mark.parametrize("advertisers", [1, 58, 400])
def test_the_limits_of_a_packed_day_add_up_to_its_breaks(advertisers):
    day = generate("packed", advertisers)
    assert sum(a.max_total for a in day.advertisers) == sum(end - start for start, end in day.offered)


def test_a_packed_day_can_be_filled_to_the_second():
    day = generate("packed", 8)
    assert airtimes(solved(day)) == [a.max_total for a in day.advertisers]


def test_the_rival_puts_promises_before_equal_shares():
    assert airtimes(solved(four_breaks({"promised": 90}, {}))) == [90, 30]


def test_the_rival_keeps_an_owners_campaigns_apart():
    campaign = {"owner": "bakery", "separation": 200}
    assert airtimes(solved(four_breaks(campaign, campaign))) == [30, 30]


def test_the_rival_lets_an_owners_campaigns_share_a_break():
    campaign = {"owner": "bakery", "category": "food", "max_per_break": 1}
    assert airtimes(solved(four_breaks(campaign, campaign, seconds=60))) == [120, 120]


@pytest.mark.parametrize(("target", "matched"), [([60, 60], True), ([30, 90], True), ([60, 90], False)])
def test_the_rival_matches_only_what_is_possible(target, matched):
    day = four_breaks({}, {})
    assert matches(valuations(day), day.offered, target, **SOLVER) is matched


@pytest.mark.parametrize(
    ("lie", "seconds"), [("wider windows", 0), ("registered twice", 30), ("longest minimum length", 0)]
)
def test_a_lie_is_valued_by_the_true_request(lie, seconds):
    """With wider windows the knife stops before the bakery's own, and what it wins is worthless."""
    shops = [Advertiser("bakery", [(90, 120)], 1), Advertiser("garage", [(0, 120)], 1)]
    day = Problem(120, shops)
    trial = Trial("", 2, 0, "moving-knife", 0, 0)
    assert true_value(day, Valuation(shops[0], day.offered), LIES[lie], trial) == seconds
