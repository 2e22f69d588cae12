"""A page that is asked for nothing, or for something unknown, says so."""

from django.contrib.messages import ERROR, get_messages
from django.urls import reverse

from scheduler.models import Advertiser, Schedule, Status
from scheduler.workflows.operations.health import PARTS
from tests.scheduler.builders import add_breaks, ask, plan
from tests.scheduler.pages import words


def test_approving_with_no_day_ticked_is_an_error(operator, channel):
    add_breaks(channel, "10:20")
    ask(channel, "Bakery")
    plan(channel)
    answer = operator.post(channel.get_absolute_url(), {"action": "approve"})
    assert [message.level for message in get_messages(answer.wsgi_request)] == [ERROR]
    assert Schedule.objects.get().status == Status.DRAFT


def test_removing_with_no_break_ticked_is_an_error(operator, channel):
    add_breaks(channel, "10:20")
    page = operator.post(reverse("remove-breaks", args=[channel.slug]), follow=True)
    assert words(page, "[role=alert]") == "Tick the breaks to remove."
    assert channel.breaks.exists()


def test_an_archived_advertisers_page_offers_nothing_that_would_be_refused(operator):
    bakery = Advertiser.objects.create(name="Bakery", archived=True)
    assert words(operator.get(bakery.get_absolute_url()), ".heading .row") == "Edit Take off the air"


def test_a_monitor_that_misspells_a_part_is_not_told_that_all_is_well(client):
    answer = client.get("/health/?part=wroker")
    assert answer.status_code == 400
    assert all(part in answer.json()["error"] for part in PARTS)
