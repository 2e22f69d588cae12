"""What is archived stays on record, and takes nothing new."""

from datetime import time

import pytest

from scheduler.errors import Refused
from scheduler.models import Advertiser, Channel, Request, Schedule
from scheduler.workflows.files import loading
from scheduler.workflows.people import account_links, accounts
from scheduler.workflows.planning import queueing
from scheduler.workflows.review import approval, editing
from scheduler.workflows.sales import advertisers
from tests.scheduler.builders import MONDAY, add_breaks, ask, plan
from tests.scheduler.pages import words


@pytest.fixture
def draft(channel):
    add_breaks(channel, "10:20")
    ask(channel, "Bakery")
    return plan(channel)


@pytest.mark.parametrize(
    "act",
    [
        lambda draft: approval.approve(draft),
        lambda draft: editing.change_slot(draft, 0, draft.slots.get(), None),
        lambda draft: editing.pin(draft.slots.get()),
        lambda draft: approval.discard(draft) or editing.copy_version(draft),
        lambda draft: queueing.queue(draft.channel, [MONDAY]),
        lambda draft: ask(draft.channel, "Cinema"),
    ],
    ids=["approve", "edit", "pin", "copy", "plan", "ask"],
)
def test_an_archived_channel_refuses(draft, act):
    Channel.objects.update(archived=True)
    with pytest.raises(Refused, match="FM is archived"):
        act(draft)


def test_an_archived_channel_is_not_planned_at_its_closing_time(channel, set_now):
    ask(channel, "Bakery")
    Channel.objects.update(archived=True, closing_time=time(17))
    set_now("2027-07-19T18:00Z")
    queueing.plan_closed_days()
    assert not Schedule.objects.exists()


def test_an_archived_channel_is_not_offered_to_advertisers(channel, sign_in):
    bakery = Advertiser.objects.create(name="Bakery")
    Channel.objects.update(archived=True)
    page = sign_in(bakery).get(f"/advertisers/{bakery.pk}/new-request/", follow=True)
    assert "has not set up a channel" in words(page)


def test_an_archived_advertiser_gets_no_request_and_no_invitation(channel, operator):
    bakery = Advertiser.objects.create(name="Bakery", archived=True)
    with pytest.raises(Refused, match="Bakery is archived"):
        ask(channel, "Bakery")
    table = (
        "advertiser,first_day,last_day,days,from,to,min_length\nBakery,2027-03-01,2027-03-02,daily,6am,9am,30"
    )
    with pytest.raises(Refused, match="Bakery is archived"):
        loading.load("requests", channel, table.encode())
    assert not Request.objects.exists()
    assert operator.post(f"/advertisers/{bakery.pk}/invite/").status_code == 404


def test_bringing_an_advertiser_back_revives_no_invitation(db):
    bakery = Advertiser.objects.create(name="Bakery")
    accounts.invite(bakery)
    for archived in (True, False):
        bakery.archived = archived
        advertisers.save_advertiser(bakery)
    assert account_links.open_links() == []
