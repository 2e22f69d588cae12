from math import prod
from random import Random

import pytest
from hypothesis import given, settings

from allocation import InvalidProblem, allocate, methods
from allocation.paper.valuation import valuations
from allocation.search.unsold_time import hand_out_leftovers
from allocation.search.working_schedule import Schedule
from tests.allocation.days import day, days, floors, outcomes, seconds, useful, value


@pytest.mark.slow
@given(days(length=12, most=5, longest_slot=4))
def test_tiny_days_match_brute_force(problem):
    slots = allocate(problem).slots
    got = tuple(value(problem, advertiser, slots[advertiser.name]) for advertiser in floors(problem))
    possible = outcomes(problem)
    assert got in possible
    assert got.count(0) == min(outcome.count(0) for outcome in possible)
    assert prod(got) == max(map(prod, possible))


@pytest.mark.slow
@settings(max_examples=40)
@given(days(length=300, most=8, longest_slot=40))
def test_floors_hold_and_no_usable_second_stays_unsold(problem):
    slots = allocate(problem).slots
    unsold = seconds(problem.offered) - seconds(slot for own in slots.values() for slot in own)
    for advertiser, floor in floors(problem).items():
        own = seconds(slots[advertiser.name])
        assert len(own) >= floor
        assert useful(problem, advertiser, own | unsold) == own


def test_envy_beyond_one_slot_is_removed_however_little_the_effort():
    problem = day(3000, **{f"shop {i}": ([(0, 3000)], 10) for i in range(4)})
    assert allocate(problem, "moving-knife").audit.measures.envious_beyond_one_slot > 0
    assert allocate(problem, effort=1e-6).audit.measures.envious_beyond_one_slot == 0


def test_a_day_with_a_hidden_equal_division_is_divided_almost_equally():
    random = Random(1)
    owners = random.sample([*range(10)] * 3, 30)
    windows = {owner: [] for owner in owners}
    for place, owner in enumerate(owners):
        decoy = random.randrange(2850)
        windows[owner] += [(100 * place, 100 * place + 100), (decoy, decoy + 150)]
    result = allocate(day(3000, **{f"shop {owner}": (own, 90) for owner, own in windows.items()}))
    assert result.audit.measures.nash >= 0.99 * 300


def test_an_oversubscribed_day_serves_as_many_as_fit():
    requests = {f"shop {i}": ([(0, 400)], 60 if i % 2 else 20) for i in range(24)}
    measures = allocate(day(400, [(0, 120), (200, 320)], **requests)).audit.measures
    assert (measures.left_out, measures.filled) == (12, 1)


def test_one_long_slot_finds_room_among_many_short_ones():
    requests = {f"shop {i}": ([(0, 1000)], 25) for i in range(20)}
    result = allocate(day(1000, cinema=([(260, 710)], 450), **requests))
    assert (result.slots["cinema"], result.audit.measures.left_out) == (((260, 710),), 0)


def test_leftovers_go_to_the_poorest_who_can_use_them():
    problem = day(100, rich=([(0, 100)], 10), poor=([(50, 95)], 10))
    schedule = Schedule(valuations(problem))
    schedule.adopt([[(5, 50)], [(70, 80)]])
    assert hand_out_leftovers(schedule)
    schedule.keep()
    assert schedule.pieces() == [[(0, 50)], [(50, 95)]]


def test_one_advertiser_gets_all_it_wants_and_none_get_nothing():
    assert allocate(day(100, [(0, 5), (20, 40)], bakery=([(0, 30)], 10))).slots == {"bakery": ((20, 30),)}
    assert allocate(day(100, [], bakery=([(0, 30)], 10))).slots == {"bakery": ()}
    assert allocate(day(100)).slots == {}


def test_the_seed_decides_the_slots():
    problem = day(600, **{f"shop {i}": ([(0, 600)], 20) for i in range(6)})
    assert allocate(problem, seed=1) == allocate(problem, seed=1)
    assert allocate(problem, seed=1).slots != allocate(problem, seed=2).slots


def test_an_unknown_method_is_refused():
    with pytest.raises(InvalidProblem, match=r"method: expected one of best, .* got 'lottery'"):
        allocate(day(100), "lottery")


@pytest.mark.parametrize(("piece", "fault"), [([(0, 70)], "outside its requested"), ([], "below its floor")])
def test_a_schedule_that_fails_the_audit_is_never_returned(monkeypatch, piece, fault):
    monkeypatch.setitem(methods._DIVIDERS, "best", lambda *_: [piece])
    with pytest.raises(RuntimeError, match=fault):
        allocate(day(100, bakery=([(0, 60)], 10)))
