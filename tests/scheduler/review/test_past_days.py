"""A day that is over can still be planned and approved, but not by accident, and it is no news."""

import pytest

from scheduler.clock import ONE_DAY
from scheduler.models import Notice, Schedule, Share, Slot, Status
from scheduler.workflows.operations import periodic_jobs
from scheduler.workflows.review import approval
from tests.scheduler.builders import MONDAY, add_breaks, air, ask, plan
from tests.scheduler.pages import soup


@pytest.fixture(autouse=True)
def _station(channel):
    add_breaks(channel, "08:20", "16:20", length=30)
    ask(channel, "Bakery")


def test_the_board_ticks_no_day_that_is_over(channel, sign_in, set_now):
    plan(channel), plan(channel, MONDAY + ONE_DAY)
    set_now("2027-07-20T12:00Z")
    boxes = soup(sign_in(None).get(f"/channels/fm/?from={MONDAY}")).select("[name=draft]")
    assert [box.has_attr("checked") for box in boxes] == [False, True]


@pytest.mark.parametrize(
    ("now", "told"),
    [
        ("2027-07-18T12:00Z", [[[8400, 8430], [37200, 37230]]]),
        ("2027-07-19T12:00Z", [[[37200, 37230]]]),
        ("2027-07-29T12:00Z", []),
    ],
)
def test_advertisers_are_told_only_of_slots_to_come(channel, fairslot, set_now, now, told):
    set_now(now)
    fairslot("plan", "--channel=fm", f"--date={MONDAY}", "--here")
    fairslot("approve", "--channel=fm", f"--date={MONDAY}")
    assert (Slot.objects.count(), list(Notice.objects.values_list("gained", flat=True))) == (2, told)


def test_discarded_and_failed_versions_go_long_after_their_day(channel, set_now):
    def left():
        periodic_jobs.one_round()
        return list(Schedule.objects.order_by("pk").values_list("status", flat=True))

    air(channel), plan(channel), air(channel), plan(channel)
    plan(channel, method="cut-and-choose")
    Schedule.objects.update(created_at="2027-07-01T00:00Z")
    kept = [Status.SUPERSEDED, Status.APPROVED, Status.DRAFT]
    set_now("2027-10-16T12:00Z")
    assert sorted(left()) == sorted([*kept, Status.DISCARDED, Status.FAILED])
    set_now("2027-10-19T12:00Z")
    approval.discard(recent := plan(channel))
    Schedule.objects.filter(pk=recent.pk).update(created_at="2027-10-19T00:00Z")
    assert left() == [*kept, Status.DISCARDED]
    assert (Slot.objects.count(), Share.objects.count()) == (8, 4)
