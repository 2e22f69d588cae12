"""Effort, progress, stopping and the certificate, for both searching methods."""

from math import inf, nan

import pytest

from allocation import InvalidProblem, allocate
from tests.allocation.days import day, radio_day, searches

BUSY = radio_day(14)


@searches
def test_progress_rises_to_one_and_changes_nothing(method):
    shares = []
    result = allocate(BUSY, method, effort=0.1, progress=shares.append)
    assert shares == sorted(set(shares))
    assert 0 < shares[0] < 0.5 < shares[-1] == 1
    assert result == allocate(BUSY, method, effort=0.1)


@searches
def test_a_cancelled_search_returns_its_best_so_far(method):
    shares = [0]
    result = allocate(BUSY, method, progress=shares.append, cancelled=lambda: shares[-1] > 0.02)
    assert (result.stopped, result.audit.measures.left_out) == ("cancelled", 0)
    assert result.note.startswith("Planning was stopped early")
    assert shares[-2] < 0.05


@searches
def test_the_time_limit_is_reported(method):
    result = allocate(BUSY, method, time_limit=1e-9)
    assert (result.stopped, result.audit.measures.below_floor) == ("time-limit", 0)
    assert result.note.startswith("Planning ran out of time")


@searches
def test_the_search_stops_at_the_ceiling(method):
    shares = []
    problem = day(100, bakery=([(0, 60)], 10), garage=([(40, 100)], 10))
    result = allocate(problem, method, effort=1000, progress=shares.append).to_dict()
    assert {key: result[key] for key in ("effort", "ceiling", "score", "stopped", "note")} == {
        "effort": 1000,
        "ceiling": pytest.approx(50),
        "score": pytest.approx(1),
        "stopped": "ceiling",
        "note": "",
    }
    assert all(share < 0.01 for share in shares[:-1])


def test_effort_multiplies_the_moves():
    problem = day(100, bakery=([(0, 100)], 70), garage=([(0, 100)], 10))

    def reports(effort):
        shares = []
        assert allocate(problem, effort=effort, progress=shares.append).stopped == "finished"
        return len(shares)

    assert reports(4) == pytest.approx(4 * reports(1), rel=0.1)


@pytest.mark.parametrize("effort", [0, -1, nan, inf, 1001, "2", True, None])
def test_a_bad_effort_is_refused(effort):
    with pytest.raises(InvalidProblem, match="effort: expected a number above 0 and at most 1000, got "):
        allocate(BUSY, effort=effort)


@pytest.mark.parametrize("seconds", [0, nan, None])
def test_a_bad_time_limit_is_refused(seconds):
    with pytest.raises(InvalidProblem, match="time_limit: expected a number above 0, got "):
        allocate(BUSY, time_limit=seconds)
