"""Fairness over many days."""

from dataclasses import replace
from functools import partial
from itertools import islice
from random import Random

import pytest

from allocation import Advertiser, InvalidProblem, Problem, allocate
from allocation.balance_targets import fair_shares
from benchmarks.days import generate
from benchmarks.engine.weeks import DAYS, airtime_of_firms, day_after_day

EFFORT = 0.1
ALL_DAY = ((0, 86_400),)


def station(breaks, *requests):
    spans = [(1800 * n, 1800 * n + length) for n, length in enumerate(breaks)]
    entries = [Advertiser(**{"name": f"shop {n}", "windows": ALL_DAY} | r) for n, r in enumerate(requests)]
    return Problem(86_400, entries, spans)


def spot(length, **rules):
    return {"min_length": length, "whole_spots": True, "max_per_break": 1} | rules


def plain(length, **rules):
    return {"min_length": length} | rules


def month(day):
    return airtime_of_firms(day, day_after_day(day, effort=EFFORT))


def crowded(seed):
    random = Random(seed)

    def request():
        first, length = 1800 * random.randrange(3), random.choice([15, 20, 30, 30, 45, 60])
        rules = {
            "windows": [(first, first + 1800 * random.randint(2, 4))],
            "weight": random.choice([1, 1, 2]),
        }
        return plain(length, **rules) if seed % 2 and random.random() < 0.5 else spot(length, **rules)

    return station([random.choice([60, 90]) for _ in range(4)], *(request() for _ in range(10)))


@pytest.mark.parametrize(
    ("day", "shares"),
    [
        (station([90, 90], *[spot(30)] * 3, spot(60)), [45] * 4),
        (station([60], spot(45), spot(30), spot(30)), [15, 20, 20]),
        (station([60], spot(60, weight=3), spot(60)), [45, 15]),
        (station([60, 60], spot(30, promised=60), spot(30), spot(30)), [60, 30, 30]),
        (station([60], spot(60, promised=60), spot(30)), [60, 0]),
        (station([60], plain(20), plain(60), plain(15, max_total=15)), [22.5, 22.5, 15]),
        (station([60], spot(30, owner="a"), spot(30, owner="a"), spot(60)), [15, 15, 30]),
        (station([90], spot(30, owner="a", promised=30), spot(60, owner="a"), spot(60)), [30, 30, 30]),
    ],
    ids=["even", "waste", "shares", "promise", "sold out", "plain", "campaigns", "a promised campaign"],
)
def test_a_fair_share_is_the_seconds_in_the_fairest_blend(day, shares):
    assert list(fair_shares(day).values()) == pytest.approx(shares, abs=0.1)


@pytest.mark.parametrize("kind", [spot, plain])
def test_a_limit_for_the_average_day_leaves_the_rest_to_others(kind):
    shares = fair_shares(station([30], kind(30), kind(30)), {"shop 0": 6})
    assert list(shares.values()) == pytest.approx([6, 24], abs=0.01)


@pytest.mark.parametrize(
    "day",
    [
        station([90, 90], *[spot(30)] * 6, spot(45), spot(60)),
        station([120, 120], *map(plain, [20, 30, 40, 60, 90, 120])),
        *(pytest.param(crowded(seed), marks=pytest.mark.slow) for seed in range(4)),
    ],
)
@pytest.mark.slow
def test_nobody_starves_or_falls_far_behind(day):
    shares, heard = fair_shares(day), dict.fromkeys((a.name for a in day.advertisers), 0)
    for days, result in enumerate(islice(day_after_day(day, effort=EFFORT), DAYS), 1):
        for entry in day.advertisers:
            heard[entry.name] += result.audit.advertisers[entry.name].airtime
            assert days * shares[entry.name] - heard[entry.name] <= 3 * entry.min_length
    assert all(heard[a.name] >= DAYS * shares[a.name] * 0.97 - a.min_length for a in day.advertisers)


def test_a_long_minimum_gains_at_most_one_slot():
    claimed = month(station([240], *[plain(30)] * 5, plain(240)))
    assert abs(claimed["shop 5"] - DAYS * 240 / 6) <= 240


@pytest.mark.parametrize("kind", [plain, partial(spot, max_per_break=None)])
def test_a_slot_that_the_floors_never_leave_room_for_puts_nobody_in_debt(kind):
    result = allocate(station([120, 120], kind(10, balance=0), kind(10), kind(120)))
    assert result.balances == pytest.approx({"shop 0": 0, "shop 1": 0, "shop 2": 0}, abs=0.1)
    assert result.audit.advertisers["shop 2"].reason.code == "crowded"


@pytest.mark.parametrize("breaks", [[60, 60], [90] * 4, [120] * 8])
def test_campaigns_gain_at_most_one_slot(breaks):
    rivals = [spot(30, max_per_break=None)] * 7
    day = station(breaks, *rivals, *[spot(30, owner="agency")] * 8)
    totals, results = 0, islice(day_after_day(day, effort=EFFORT), DAYS)
    for days, result in enumerate(results, 1):
        totals += sum(result.audit.advertisers[a.name].airtime for a in day.advertisers if a.owner)
        assert abs(totals - days * sum(breaks) / 8) <= 30
    assert max(map(abs, result.balances.values())) <= 45


def test_a_newcomer_has_no_windfall_and_no_wait():
    day = station([90, 90], *[spot(30)] * 5, spot(45), spot(60))
    *_, last = islice(day_after_day(day, effort=EFFORT), 40)
    old = [replace(a, balance=last.balances[a.name]) for a in day.advertisers]
    day = replace(day, advertisers=[*old, replace(old[0], name="new", balance=0)])
    week = airtime_of_firms(day, day_after_day(day, effort=EFFORT), days=7)
    assert abs(week["new"] - 7 * fair_shares(day)["new"]) <= 30


def test_time_that_nobody_else_can_use_is_given_and_is_no_debt():
    night = spot(30, windows=[(1800, 3600)], balance=-500)
    result = allocate(station([60, 60], night, spot(60, windows=[(0, 1800)]), spot(45, windows=[(0, 1800)])))
    assert (result.audit.advertisers["shop 0"].airtime, result.balances["shop 0"]) == (30, -500)


def test_promises_and_floors_come_before_balances():
    sold = allocate(station([60], spot(60, promised=60, balance=-900), spot(60, balance=900)))
    assert (sold.slots["shop 1"], sold.audit.advertisers["shop 1"].reason.code) == ((), "crowded")
    for seed in range(4):
        day, random = generate("open", 5, seed), Random(seed)
        entries = [replace(a, balance=random.choice([-50_000, 50_000])) for a in day.advertisers]
        verdict = allocate(replace(day, advertisers=entries), effort=EFFORT).audit
        assert any(report.floor for report in verdict.advertisers.values())
        assert verdict.measures.below_floor == 0


@pytest.mark.parametrize("kind", [spot, plain])
def test_one_who_rightly_waits_is_told_so_and_the_day_scores_well(kind):
    result = allocate(station([60], kind(60, balance=-30), kind(60, balance=30)))
    assert result.audit.advertisers["shop 0"].reason.code == "waiting"
    assert result.score > 0.99
    assert result.balances == pytest.approx({"shop 0": 0, "shop 1": 0}, abs=0.1)


def test_a_problem_with_its_history_survives_json():
    day = station([60], spot(30, balance=-7.5, fair_share=20, heard=[(0, 3)]))
    assert Problem.from_dict(day.to_dict()) == day


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"balance": float("nan")}, "balance: expected seconds"),
        ({"balance": "1"}, "balance: expected seconds"),
        ({"balance": 0, "fair_share": -1}, "fair_share: expected seconds"),
        ({"balance": 0, "heard": [[1, -1]]}, r"heard\[0\]: expected \[second, spots\]"),
        ({"heard": [[1, 1]]}, "heard: needs balance"),
    ],
)
def test_a_faulty_history_is_refused(fields, message):
    with pytest.raises(InvalidProblem, match=message):
        station([60], spot(30, **fields))
