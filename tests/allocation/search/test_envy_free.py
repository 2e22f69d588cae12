from math import prod
from random import Random

import pytest
from hypothesis import assume, given, settings

from allocation import allocate, audit
from allocation.paper.valuation import valuations
from allocation.search.annealing import who_wants_when
from allocation.search.envy import Envy, EnvyMoves
from allocation.search.working_schedule import Schedule
from tests.allocation.days import (
    airtimes,
    day,
    days,
    days_for_two,
    envy_free_outcomes,
    floors,
    radio_day,
    value,
)


def airtimes_without_envy(problem, slots):
    """Each one's airtime, having checked second by second that it keeps its floor and envies nobody."""
    got = []
    for advertiser, floor in floors(problem).items():
        got.append(value(problem, advertiser, slots[advertiser.name]))
        assert got[-1] >= floor
        assert got[-1] == max(value(problem, advertiser, piece) for piece in slots.values())
    return tuple(got)


@pytest.mark.slow
def test_tiny_days_nearly_always_match_brute_force():
    random = Random(0)

    def request():
        windows = [tuple(sorted(random.sample(range(8), 2))) for _ in range(random.randint(1, 3))]
        return windows, random.randint(1, 3)

    def rank(outcome):
        return -outcome.count(0), prod(outcome)

    matched = 0
    for count in [2, 3] * 20:
        problem = day(7, **{f"shop {i}": request() for i in range(count)})
        got = airtimes_without_envy(problem, allocate(problem, "envy-free").slots)
        possible = envy_free_outcomes(problem)
        assert got in possible
        matched += rank(got) == max(map(rank, possible))
    assert matched >= 38


@settings(max_examples=25)
@given(days(length=300, most=8, longest_slot=40))
def test_floors_hold_and_nobody_is_envious(problem):
    result = allocate(problem, "envy-free", effort=0.2)
    assert airtimes_without_envy(problem, result.slots).count(0) == result.audit.measures.left_out


@given(days_for_two())
def test_two_requests_are_divided_without_envy_even_with_no_search(problem):
    result = allocate(problem, "envy-free", cancelled=lambda: True)
    assert len(airtimes_without_envy(problem, result.slots)) == 2


def test_a_crowded_radio_day_loses_little_by_having_no_envy():
    result = allocate(radio_day(30), "envy-free")
    assert (result.audit.measures.envious, result.audit.measures.left_out, result.note) == (0, 0, "")
    assert result.score >= 0.95


def test_identical_requests_get_the_same_and_the_odd_seconds_stay_unsold():
    result = allocate(day(103, **{f"shop {i}": ([(0, 103)], 10) for i in range(5)}), "envy-free")
    assert airtimes(result.audit) == [20] * 5


def test_a_break_too_small_for_all_who_want_it_goes_to_none_of_them():
    rivals = {f"shop {i}": ([(0, 60)], 30) for i in range(3)}
    result = allocate(day(200, cinema=([(100, 200)], 30), **rivals), "envy-free")
    assert result.slots == {"cinema": ((100, 200),)} | dict.fromkeys(rivals, ())
    assert "gives everyone airtime" in result.note


def test_envy_that_remains_is_reported():
    problem = day(300, **{f"shop {i}": ([(0, 300)], 10) for i in range(3)})
    result = allocate(problem, "envy-free", cancelled=lambda: True)
    assert (result.audit.measures.envious, result.audit.measures.below_floor) == (2, 0)
    assert result.note == (
        "Planning was stopped early, so this is the best schedule found until then. "
        "In every schedule that was found, some advertiser would rather have another's airtime. "
        "This one comes closest to having no envy."
    )


def test_one_advertiser_gets_all_it_wants_and_none_get_nothing():
    assert allocate(day(100, bakery=([(0, 30)], 10)), "envy-free").slots == {"bakery": ((0, 30),)}
    assert allocate(day(100), "envy-free").slots == {}


@settings(max_examples=25)
@given(days(length=600, most=6, longest_slot=40))
def test_the_running_account_of_envy_agrees_with_the_audit(problem):
    wants, random = valuations(problem), Random(0)
    assume(wants)
    schedule = Schedule(wants)
    envy = Envy(schedule, [0] * len(wants))
    moves = EnvyMoves(schedule, random, who_wants_when(schedule), envy)
    for _ in range(60):
        moves.try_one()
        envy.gain((0, 0, 0))
        random.choice([envy.keep, envy.undo])()
        verdict = audit(problem, {v.name: piece for v, piece in zip(wants, schedule.pieces(), strict=True)})
        assert verdict.broken == ()
        assert envy.total == sum(sum(report.envies.values()) for report in verdict.advertisers.values())
