import json

import pytest
from hypothesis import given

from allocation import InvalidProblem, Problem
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
