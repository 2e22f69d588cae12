import json

import pytest
from hypothesis import given

from allocation import Advertiser, InvalidProblem, Problem
from tests.allocation.days import days

BAKERY = {"name": "bakery", "windows": [[0, 60]], "min_length": 30}


def problem(**changes):
    return {"length": 100, "advertisers": [BAKERY]} | changes


def bakery(**changes):
    return problem(advertisers=[BAKERY | changes])


@given(days(length=50, most=3, longest_slot=10))
def test_a_problem_survives_json(original):
    assert Problem.from_dict(json.loads(json.dumps(original.to_dict()))) == original


def test_windows_and_breaks_that_touch_are_merged():
    data = bakery(windows=[[30, 60], [0, 30]]) | {"breaks": [[5, 20], [0, 10]]}
    assert Problem.from_dict(data).to_dict() == problem(breaks=[[0, 20]])


def test_no_breaks_key_offers_the_whole_day_and_an_empty_list_nothing():
    assert Problem.from_dict(problem()).offered == ((0, 100),)
    assert Problem.from_dict(problem(breaks=[])).offered == ()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ([], "problem: expected an object, got []"),
        ({"length": 100}, "problem: 'advertisers' is missing"),
        (problem(brakes=[]), "problem: unknown key 'brakes'"),
        (problem(length=0), "length: expected whole seconds, 1 or more, got 0"),
        (problem(breaks=[[90, 101]]), "breaks: 101 is after the day ends at 100"),
        (problem(breaks=[5, 10]), "breaks[0]: expected [start, end], got 5"),
        (problem(advertisers="bakery"), "advertisers: expected a list, got 'bakery'"),
        (problem(advertisers=[BAKERY, BAKERY]), "advertisers[1].name: 'bakery' is used twice"),
        (bakery(colour="red"), "advertisers[0]: unknown key 'colour'"),
        (bakery(name=" "), "advertisers[0].name: expected some text, got ' '"),
        (bakery(min_length=True), "advertisers[0].min_length: expected whole seconds, 1 or more, got True"),
        (bakery(windows=[[0, 1.5]]), "advertisers[0].windows[0]: expected whole seconds, 0 or more, got 1.5"),
        (bakery(windows=[[-1, 5]]), "advertisers[0].windows[0]: expected whole seconds, 0 or more, got -1"),
        (bakery(windows=[[9, 9]]), "advertisers[0].windows[0]: must end after it starts, got [9, 9]"),
        (bakery(windows=[[0, 200]]), "advertisers[0].windows: 200 is after the day ends at 100"),
    ],
)
def test_a_bad_problem_is_refused_by_field(data, message):
    with pytest.raises(InvalidProblem) as refusal:
        Problem.from_dict(data)
    assert str(refusal.value) == message


def shops(count, windows):
    return [BAKERY | {"name": f"shop {i}", "windows": windows} for i in range(count)]


def every_other_second(count):
    return [[2 * i, 2 * i + 1] for i in range(count)]


@pytest.mark.parametrize(
    ("sized", "most", "message"),
    [
        (lambda n: problem(length=n), 1_209_600, "length: over the limit of 1,209,600 seconds"),
        (lambda n: bakery(name="x" * n), 500, "advertisers[0].name: over the limit of 500 characters"),
        (
            lambda n: problem(advertisers=shops(n, [[0, 60]])),
            10_000,
            "advertisers: over the limit of 10,000 entries",
        ),
        (
            lambda n: problem(length=20_000, breaks=every_other_second(n)),
            5_000,
            "breaks: over the limit of 5,000 entries",
        ),
        (
            lambda n: problem(length=2_000, advertisers=shops(n, every_other_second(1_000))),
            200,
            "advertisers: over the limit of 200,000 windows in all",
        ),
        (
            lambda n: problem(
                length=8_000, breaks=every_other_second(4_000), advertisers=shops(n, [[0, 8_000]])
            ),
            1_000,
            "breaks: over the limit of 4,000,000 overlaps between a window and a break",
        ),
    ],
)
def test_a_problem_is_taken_up_to_each_limit_and_no_further(sized, most, message):
    assert Problem.from_dict(sized(most)).to_dict() == sized(most)
    with pytest.raises(InvalidProblem) as refusal:
        Problem.from_dict(sized(most + 1))
    assert str(refusal.value) == message


def test_a_list_that_is_too_long_is_refused_unread():
    with pytest.raises(InvalidProblem) as refusal:
        Problem.from_dict(bakery(windows=[None] * 200_001))
    assert str(refusal.value) == "advertisers[0].windows: over the limit of 200,000 entries"


@pytest.mark.parametrize(
    ("count", "windows", "message"),
    [
        (10_001, 1, "advertisers: over the limit of 10,000 entries"),
        (201, 1_000, "advertisers: over the limit of 200,000 windows in all"),
    ],
)
def test_the_limits_hold_for_a_problem_built_in_code(count, windows, message):
    advertisers = [Advertiser(**shop) for shop in shops(count, every_other_second(windows))]
    with pytest.raises(InvalidProblem) as refusal:
        Problem(2_000, advertisers)
    assert str(refusal.value) == message
