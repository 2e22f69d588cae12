"""Which messages go to the broker, and when."""

import pytest

from scheduler import celery
from scheduler.clock import dates_from
from scheduler.models import Worker
from scheduler.workflows.planning import queueing, runs
from scheduler.workflows.review import approval
from tests.scheduler.builders import MONDAY, add_breaks, ask, plan

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def sent(monkeypatch):
    messages = []
    monkeypatch.setattr(celery, "_resting_until", 0)
    monkeypatch.setattr(celery.app, "send_task", lambda name, args: messages.extend(args))
    return messages


@pytest.mark.parametrize("fate", ["cancelled", "discarded", "overtaken by an approval", "planned"])
def test_a_day_starts_as_soon_as_the_one_before_it_is_out_of_the_way(channel, sent, fate):
    add_breaks(channel, "10:20")
    ask(channel, "Bakery")
    earlier_draft = plan(channel)
    monday, tuesday, _ = queueing.queue(channel, dates_from(MONDAY, 3))
    assert sent == [monday.pk]
    {
        "cancelled": lambda: queueing.cancel(channel, [monday.pk]),
        "discarded": lambda: approval.discard(monday),
        "overtaken by an approval": lambda: approval.approve(earlier_draft),
        "planned": lambda: runs.run(monday.pk, wake_next=True),
    }[fate]()
    assert sent == [monday.pk, tuesday.pk]


def test_a_failed_broker_is_tried_once_and_the_next_sweep_makes_up_for_it(
    channel, sent, monkeypatch, set_now
):
    def fail(name, args):
        tries.extend(args)
        raise TimeoutError

    tries = []
    with monkeypatch.context() as outage:
        outage.setattr(celery.app, "send_task", fail)
        outage.setattr(celery, "REST_SECONDS", 3600)
        queued = [queueing.queue(channel, [on])[0].pk for on in dates_from(MONDAY, 5)]
    assert tries == queued[:1]

    monkeypatch.setattr(celery, "_resting_until", 0)
    set_now("2027-01-01T00:00:05Z")
    Worker.objects.create(name="worker", seen_at="2027-01-01T00:00:05Z")
    runs.sweep()
    runs.sweep()
    assert sent == queued
