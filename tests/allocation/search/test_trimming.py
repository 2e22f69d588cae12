"""Ending envy on a day of very many slots. Work is counted, not timed."""

from math import log2

import pytest

from allocation import Advertiser, Problem, allocate
from allocation.paper.valuation import valuations
from allocation.search import general_search
from allocation.search.envy import Envy
from allocation.search.envy.appraising import appraiser
from allocation.search.envy.trimming import trim_all
from allocation.search.tuning import ENVY
from allocation.search.working_schedule import Schedule

SPOTS = 600
WHOLE_DAY = ((0, 60 * SPOTS),)
EVERY_MINUTE = [(start, start + 30) for start in range(0, 60 * SPOTS, 60)]


def counted(carry_on, scans):
    """Trimming asks whether to go on before it scans an owner's slots, so each yes stands for a scan."""

    def ask():
        if answer := carry_on():
            scans.append(answer)
        return answer

    return ask


def lopsided(owner, rival, floor=0):
    """One advertiser has a slot every minute, and its rival has one in all."""
    pair = Advertiser("owner", WHOLE_DAY, **owner), Advertiser("rival", WHOLE_DAY, **rival)
    schedule = Schedule(valuations(Problem(60 * SPOTS, pair)))
    schedule.aims.due[:] = floor, 0
    schedule.adopt([EVERY_MINUTE, [(30, 60)]])
    schedule.keep()
    return schedule, Envy(schedule, forgiven=[0, 0])


WHOLE = {"min_length": 30, "whole_spots": True}


@pytest.mark.parametrize(
    ("owner", "rival", "floor", "left"),
    [
        (WHOLE, WHOLE, 0, 30),
        (WHOLE, WHOLE, 3000, 3000),
        (WHOLE | {"weight": 3}, WHOLE, 0, 90),
        (WHOLE, WHOLE | {"max_total": 60}, 0, 30),
        (WHOLE, WHOLE | {"max_per_break": 2}, 0, 30),
        ({"min_length": 10}, {"min_length": 30}, 0, 30 + 29 * (SPOTS - 1)),
    ],
    ids=["spots", "floor", "shares", "daily limit", "limit per break", "shortened"],
)
def test_many_cuts_take_few_scans_and_no_more_than_is_needed(owner, rival, floor, left):
    schedule, envy = lopsided(owner, rival, floor)
    scans = []
    trim_all(schedule, envy, drop=False, carry_on=counted(lambda: True, scans))
    assert (schedule.airtime, bool(envy.total)) == ([left, 30], bool(floor))
    assert len(scans) <= log2(SPOTS) + ENVY.few_cuts + 1


def test_nothing_is_cut_for_a_rival_who_would_not_notice():
    schedule, envy = lopsided(WHOLE, WHOLE | {"max_total": 60}, floor=3000)
    trim_all(schedule, envy, drop=False, carry_on=lambda: True)
    assert (schedule.airtime, envy.total) == ([30 * SPOTS, 30], 30)


def test_trimming_asks_before_each_scan_whether_to_go_on():
    trio = tuple(Advertiser(name, WHOLE_DAY, 30, whole_spots=True) for name in ("first", "second", "rival"))
    schedule = Schedule(valuations(Problem(60 * SPOTS, trio)))
    schedule.aims.due[:] = 0, 0, 0
    schedule.adopt([EVERY_MINUTE[:300], EVERY_MINUTE[300:], [(30, 60)]])
    schedule.keep()
    answers = iter([True, False])
    trim_all(schedule, Envy(schedule, [0, 0, 0]), drop=False, carry_on=lambda: next(answers))
    first, second, _ = schedule.airtime
    assert first < second == 30 * 300


def test_a_long_piece_is_valued_by_what_changed():
    class Watched(tuple):
        def __iter__(self):
            looked_at.append(self)
            return super().__iter__()

    pair = Advertiser("owner", WHOLE_DAY, 30), Advertiser("rival", ((0, 600),), 20, weight=2)
    appraise = appraiser(valuations(Problem(60 * SPOTS, pair)))
    looked_at, slots = [], list(map(Watched, EVERY_MINUTE))

    assert list(appraise(0, slots)) == [30 * SPOTS, 600]
    looked_at.clear()
    assert list(appraise(0, [Watched((0, 45)), *slots[1:]])) == [30 * SPOTS + 15, 630]
    assert sorted(looked_at) == [(0, 30), (0, 45)]


OPEN_DAY = Problem(
    86400,
    (
        Advertiser("a", ((0, 86400),), 30, whole_spots=True, weight=2),
        Advertiser("b", ((21787, 77967),), 30, whole_spots=True),
        Advertiser("c", ((0, 86400),), 15, max_total=70, weight=3),
    ),
)


@pytest.fixture
def scans(monkeypatch):
    """One item for each scan that a search makes while it trims."""

    def trim(schedule, envy, drop, carry_on):
        trim_all(schedule, envy, drop, counted(carry_on, scans))

    scans = []
    monkeypatch.setattr(general_search, "trim_all", trim)
    return scans


def test_an_open_day_of_whole_spots_takes_few_scans(scans):
    measures = allocate(OPEN_DAY, "envy-free", effort=0.01).audit.measures
    assert (measures.left_out, measures.below_floor) == (0, 0)
    assert measures.nash > 1700  # with both cut to their floors in vain, it is under 1200
    assert 0 < len(scans) < 400


@pytest.mark.parametrize("stopped", ["cancelled", "time-limit"])
def test_a_search_that_is_stopped_while_trimming_trims_no_further(monkeypatch, scans, stopped):
    monkeypatch.setattr("allocation.progress.monotonic", lambda: len(scans))
    stop = {"cancelled": lambda: bool(scans)} if stopped == "cancelled" else {"time_limit": 1}
    result = allocate(OPEN_DAY, "envy-free", effort=0.01, **stop)
    assert (result.stopped, len(scans), result.audit.measures.below_floor) == (stopped, 1, 0)
