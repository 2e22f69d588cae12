import pytest
from django.db import IntegrityError
from django.db.models import ProtectedError

from scheduler.errors import Refused
from scheduler.models import Schedule, Status
from scheduler.workflows.review import approval
from scheduler.workflows.sales import requests
from tests.scheduler.builders import add_breaks, air, ask, plan, race


@pytest.fixture
def bakery(channel):
    add_breaks(channel, "10:20")
    return ask(channel, "Bakery")


def statuses():
    return list(Schedule.objects.order_by("version").values_list("status", flat=True))


def test_approving_replaces_the_old_version_and_drops_other_drafts(channel, bakery):
    air(channel)
    plan(channel)
    air(channel)
    assert statuses() == [Status.SUPERSEDED, Status.DISCARDED, Status.APPROVED]


@pytest.mark.parametrize(
    "change",
    [
        lambda request: requests.withdraw(request),
        lambda request: ask(request.channel, "Cinema"),
        lambda request: add_breaks(request.channel, "10:20", length=90),
    ],
)
def test_a_stale_draft_is_refused(channel, bakery, change):
    draft = plan(channel)
    change(bakery)
    with pytest.raises(Refused, match="Plan the day again"):
        approval.approve(draft)
    assert statuses() == [Status.DRAFT]


@pytest.mark.django_db(transaction=True)
def test_of_two_approvals_at_once_one_wins_and_the_other_is_told(channel, bakery):
    one, two = plan(channel), plan(channel, method="moving-knife")
    outcomes = race(lambda: approval.approve(one), lambda: approval.approve(two))
    [told] = filter(None, outcomes)
    assert f"Version {outcomes.index(None) + 1} was approved instead" in told
    assert sorted(statuses()) == [Status.APPROVED, Status.DISCARDED]


def test_the_database_allows_one_approved_schedule_a_day(channel, bakery):
    air(channel)
    with pytest.raises(IntegrityError):
        Schedule.objects.filter(pk=plan(channel).pk).update(status=Status.APPROVED)


def test_an_approved_schedule_cannot_be_discarded(channel, bakery):
    with pytest.raises(Refused, match="already approved"):
        approval.discard(air(channel))


def test_what_an_approved_schedule_refers_to_cannot_be_deleted(channel, bakery):
    air(channel)
    for row in (bakery, bakery.advertiser, channel):
        with pytest.raises(ProtectedError):
            row.delete()
