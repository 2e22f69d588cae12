"""Orders that can all be met in a week are met, in whatever order its days are planned."""

from collections import Counter
from random import Random

import pytest

from scheduler.clock import dates_from
from scheduler.models import Slot, Status
from scheduler.workflows.review import approval
from tests.scheduler.builders import plan, plan_days
from tests.scheduler.orders.planted import MONDAYS, plant
from tests.sweeps import mostly_slow

WAYS = {
    "together": plan_days,
    "singly": lambda channel, dates: [plan(channel, on) for on in dates],
    "backwards": lambda channel, dates: [plan(channel, on) for on in reversed(dates)],
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("seed", mostly_slow(range(6), but=0, marks=[pytest.mark.one_database]))
def test_every_promise_is_met_and_none_exceeded(db, seed, way):
    monday = MONDAYS[seed % len(MONDAYS)]
    channel, promised = plant(Random(seed), monday)
    drafts = WAYS[way](channel, dates_from(monday, 7))

    assert approval.approve_all(drafts) == {}
    given = Counter(slot.party for slot in Slot.objects.filter(schedule__status=Status.APPROVED))
    assert {party: given[party] for party in promised} == promised
    assert sum(promised.values()) > 25
