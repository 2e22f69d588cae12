"""The Python names and the engine's JSON, as released. Add to these tests, but take nothing away."""

import json
import subprocess
import sys

import pytest

from allocation import METHODS, Advertiser, Audit, InvalidProblem, Problem, Result, allocate, audit
from allocation.intervals import Interval, intersect, merge, subtract, total
from tests.programs import ROOT

RULES = {
    "whole_spots": True,
    "max_per_break": 2,
    "max_total": 90,
    "weight": 2,
    "category": "food",
    "pinned": [[0, 30]],
    "previous": [[200, 230]],
    "owed": 15,
}
RULED = {
    "length": 600,
    "breaks": [[0, 120], [200, 320]],
    "advertisers": [
        {"name": "café", "windows": [[0, 600]], "min_length": 30, **RULES},
        {"name": "garage", "windows": [[0, 600]], "min_length": 20},
    ],
}
PAIR = Problem(100, (Advertiser("bakery", ((0, 60),), 10), Advertiser("garage", ((40, 100),), 10)))
RELEASED_METHODS = ("best", "envy-free", "moving-knife", "cut-and-choose")
FACTS = {"method", "seed", "effort", "ceiling", "score", "stopped", "note"}
MEASURES = {
    "advertisers": 2,
    "left_out": 1,
    "below_floor": 1,
    "nash": 0,
    "filled": 0.6,
    "spread": 1,
    "envious": 1,
    "envious_beyond_one_slot": 1,
}


def fields(thing, names):
    return {name: getattr(thing, name) for name in names}


def test_a_problem_is_built_by_position_by_keyword_or_from_json():
    rules = RULES | {"pinned": ((0, 30),), "previous": ((200, 230),)}
    terms = {"name": "café", "windows": ((0, 600),), "min_length": 30, **rules}
    cafe, garage = Advertiser(**terms), Advertiser("garage", [(0, 600)], 20)
    day = {"length": 600, "advertisers": (cafe, garage), "breaks": ((0, 120), (200, 320))}
    problem = Problem.from_dict(data=RULED)

    assert problem == Problem(**day) == Problem(*day.values())
    assert (fields(problem, day), fields(cafe, terms)) == (day, terms)
    assert (problem.to_dict(), cafe.to_dict()) == (RULED, RULED["advertisers"][0])
    assert (cafe.plain, garage.plain) == (False, True)
    assert (problem.offered, PAIR.offered, PAIR.breaks) == (day["breaks"], ((0, 100),), None)
    assert list(fields(garage, RULES).values()) == [False, None, None, 1, None, (), (), 0]


def test_null_is_the_same_as_leaving_a_key_out():
    entries = [entry.to_dict() | dict.fromkeys(RULES) for entry in PAIR.advertisers]
    assert Problem.from_dict({"length": 100, "breaks": None, "advertisers": entries}) == PAIR


def test_a_bad_problem_is_a_value_error_that_names_the_field():
    assert issubclass(InvalidProblem, ValueError)
    with pytest.raises(InvalidProblem, match="length"):
        Problem.from_dict(RULED | {"length": -1})


@pytest.mark.parametrize("method", RELEASED_METHODS)
def test_each_method_gives_a_result_with_its_fields_and_keys(method):
    assert method in METHODS
    result = allocate(PAIR, method, 3)
    written = json.loads(json.dumps(result.to_dict()))

    assert isinstance(result, Result)
    assert fields(result, FACTS) == {fact: written[fact] for fact in FACTS}
    assert (result.method, result.seed, result.effort, result.note) == (method, 3, 1, "")
    assert result.stopped in ("finished", "ceiling")
    assert result.score == pytest.approx(result.audit.measures.nash / result.ceiling)
    assert written["slots"] == {name: [list(slot) for slot in own] for name, own in result.slots.items()}
    assert audit(PAIR, result.slots) == result.audit
    audited = result.audit.to_dict()
    assert written["measures"] == audited["measures"]
    assert all(
        written["advertisers"][name].items() >= own.items() for name, own in audited["advertisers"].items()
    )
    by_position = (method, 3, 1, result.slots, result.audit, result.ceiling, result.stopped)
    assert Result(*by_position) == result


def test_allocate_takes_its_keywords():
    problem, shares = Problem.from_dict(RULED), []
    settings = {"method": "best", "seed": 0, "effort": 0.1, "cancelled": lambda: False, "time_limit": 600}
    result = allocate(problem=problem, progress=shares.append, **settings)
    assert (result, shares[-1]) == (allocate(problem, effort=0.1), 1)
    assert (0, 30) in result.slots["café"]
    assert allocate(problem, cancelled=lambda: True).stopped == "cancelled"
    assert allocate(problem, time_limit=1e-9).stopped == "time-limit"


def test_an_audit_has_its_fields_and_keys():
    verdict = audit(problem=PAIR, slots={"bakery": [(0, 60)]})
    garage, written = verdict.advertisers["garage"], verdict.to_dict()
    standing = {"airtime": 0, "usable": 60, "floor": 20, "envies": {"bakery": 20}}

    assert verdict == Audit(verdict.advertisers, verdict.measures, ())
    assert fields(verdict.measures, MEASURES) == {key: written["measures"][key] for key in MEASURES}
    assert fields(verdict.measures, MEASURES) == MEASURES
    assert fields(garage, standing) == standing
    assert (garage.below_floor, garage.reason.code) == (True, "not_placed")
    assert written["advertisers"]["garage"].items() >= standing.items()
    assert (
        written["advertisers"]["garage"]["reason"].items() >= fields(garage.reason, ["code", "text"]).items()
    )
    assert written["advertisers"]["bakery"]["reason"] is None


def test_a_broken_rule_has_its_fields_and_codes():
    [rule] = audit(PAIR, {"garage": [(40, 45)]}).broken
    assert (rule.code, rule.advertisers, rule.interval) == ("too_short", ("garage",), (40, 45))
    assert "garage" in str(rule)
    assert "at noon" in rule.describe(when="at noon")

    deli = {"name": "deli", "windows": [[0, 50]], "min_length": 10, "category": "food"}
    problem = Problem.from_dict(RULED | {"advertisers": [*RULED["advertisers"], deli]})
    cafe = [(30, 60), (60, 90), (90, 120), (200, 240)]
    slots = {"café": cafe, "deli": [(50, 70)], "garage": [(130, 150), (250.5, 280)], "nobody": [(300, 320)]}
    assert {rule.code for rule in audit(problem, slots).broken} >= {
        *("overlap", "wrong_length", "outside_windows", "outside_breaks", "over_max_per_break"),
        *("over_max_total", "competitors", "pin_missing", "not_whole_seconds", "unknown_advertiser"),
    }


def test_intervals():
    assert Interval == tuple[int, int]
    assert merge(intervals=[(5, 9), (0, 5)]) == [(0, 9)]
    assert intersect(a=[(0, 9)], b=[(5, 12)]) == [(5, 9)]
    assert subtract(a=[(0, 9)], b=[(3, 5)]) == [(0, 3), (5, 9)]
    assert total(intervals=[(0, 9), (5, 12)]) == 12


def test_python_m_allocation(tmp_path):
    def run(*args):
        command = [sys.executable, "-m", "allocation", *args]
        return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)

    (path := tmp_path / "day.json").write_text(json.dumps(PAIR.to_dict()))
    whole = run(path, "--method", "envy-free", "--seed", "4", "--effort", "0.5", "--json")
    assert json.loads(whole.stdout) == allocate(PAIR, "envy-free", 4, effort=0.5).to_dict()
    assert "bakery" in run(path).stdout
    assert run(tmp_path / "missing.json").returncode == 2
