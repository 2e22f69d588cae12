"""A page that is asked for nothing, or for something unknown, says so."""

from django.contrib.messages import ERROR, get_messages

from scheduler.models import Schedule, Status
from scheduler.workflows.operations.health import PARTS
from tests.scheduler.builders import add_breaks, ask, plan


def test_approving_with_no_day_ticked_is_an_error(operator, channel):
    add_breaks(channel, "10:20")
    ask(channel, "Bakery")
    plan(channel)
    answer = operator.post(channel.get_absolute_url(), {"action": "approve"})
    assert [message.level for message in get_messages(answer.wsgi_request)] == [ERROR]
    assert Schedule.objects.get().status == Status.DRAFT


def test_a_monitor_that_misspells_a_part_is_not_told_that_all_is_well(client):
    answer = client.get("/health/?part=wroker")
    assert answer.status_code == 400
    assert all(part in answer.json()["error"] for part in PARTS)
