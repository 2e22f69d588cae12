"""A draft that was still waiting when its day ended never aired, and makes no spot good."""

import pytest

from scheduler.models import Outcome, Schedule
from scheduler.workflows.airing.marking import mark
from scheduler.workflows.ledger import settling_debts
from tests.scheduler.builders import MONDAY, WEEK, add_breaks, add_channel, air_week, daily, order, plan


@pytest.mark.slow
@pytest.mark.parametrize("planned_at", ["09:00", "18:00"], ids=["before midnight UTC", "after it"])
def test_the_spot_is_planned_again_on_a_later_day(operator, set_now, planned_at):
    channel = add_channel(zone="America/Los_Angeles")
    add_breaks(channel, "20:20", "21:20", length=30)
    order(channel, "Bakery", 7)
    monday, *_ = air_week(channel)
    set_now(now := f"{WEEK[1]}T{planned_at}-07:00")
    mark(channel, MONDAY, [monday.slots.get().start], Outcome.MISSED, operator.user)
    draft = plan(channel, WEEK[1])
    assert daily([draft], "Bakery") == [2]
    Schedule.objects.filter(pk=draft.pk).update(created_at=now)
    assert [(account.owed, account.in_drafts) for account in settling_debts.owing(channel)] == [(1, 1)]

    set_now(f"{WEEK[2]}T09:00-07:00")
    assert [(account.owed, account.in_drafts) for account in settling_debts.owing(channel)] == [(1, 0)]
