"""Slots that can no longer be edited, pinned or brought back."""

from datetime import time

import pytest

from scheduler.errors import Refused
from scheduler.models import Channel, Pin, Schedule, Slot
from scheduler.workflows.review import approval, editing
from scheduler.workflows.sales import requests
from tests.scheduler.builders import MONDAY, add_breaks, air, ask, plan

MIDDAY = f"{MONDAY}T12:00Z"


@pytest.fixture(autouse=True)
def asked(channel):
    add_breaks(channel, "08:20", "16:20", length=30)
    return ask(channel, "Bakery")


@pytest.mark.parametrize("start", [None, 8400, 37200], ids=["removed", "saved as it is", "moved"])
def test_a_slot_that_has_aired_takes_no_edit(channel, set_now, start):
    air(channel)
    set_now(MIDDAY)
    draft = plan(channel)
    aired = draft.slots.get(start=8400)
    new = start and Slot(advertiser=aired.advertiser, start=start, end=start + aired.length)
    with pytest.raises(Refused, match="aired"):
        editing.change_slot(draft, 0, aired, new)
    assert Schedule.objects.get(pk=draft.pk).edits == 0


def test_only_a_slot_that_is_still_to_air_can_be_pinned(channel, set_now):
    aired, coming = air(channel).slots.all()
    set_now(MIDDAY)
    with pytest.raises(Refused, match="aired"):
        editing.pin(aired)
    editing.pin(coming)
    assert Pin.objects.get().start == coming.start


def test_a_slot_cannot_be_pinned_once_its_request_is_withdrawn(channel, asked):
    slot = air(channel).slots.first()
    ask(channel, "Cinema")
    requests.withdraw(asked)
    with pytest.raises(Refused, match="Bakery"):
        editing.pin(slot)
    assert not Pin.objects.exists()


def test_a_version_is_not_copied_onto_a_day_that_starts_at_another_time(channel):
    earlier = plan(channel)
    approval.discard(earlier)
    add_breaks(channel, "09:20", "17:20", length=30)  # the slots would fit these, an hour late
    Channel.objects.update(day_start=time(7))
    with pytest.raises(Refused):
        editing.copy_version(earlier)
    assert Schedule.objects.count() == 1


@pytest.mark.parametrize(
    "method", ["best", "cut-and-choose"], ids=["still a draft", "failed for want of two advertisers"]
)
def test_only_an_earlier_version_with_slots_is_copied(channel, method):
    version = plan(channel, method=method)
    with pytest.raises(Refused, match=str(version)):
        editing.copy_version(version)
    assert Schedule.objects.count() == 1
