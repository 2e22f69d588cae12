"""Pinning slots, so that planning the day again keeps them."""

from django.db import transaction

from scheduler.errors import Refused
from scheduler.models import Pin, Slot
from scheduler.workflows.problems import build_brief


@transaction.atomic
def pin(slot: Slot) -> None:
    schedule = slot.schedule
    schedule.channel = schedule.channel.lock()
    schedule.channel.pins.get_or_create(
        date=schedule.date, advertiser=slot.advertiser, start=slot.start, end=slot.end
    )
    brief = build_brief(schedule)  # refuses, by name, pins that cannot hold together
    if slot.start < brief.settled_until:
        raise Refused("This slot has aired or is about to, so it stays in any case.")
    if all(entry.name != slot.advertiser.name for entry in brief.problem.advertisers):
        raise Refused(f"{slot.advertiser} no longer asks for airtime on this day.")


@transaction.atomic
def unpin(pin: Pin) -> None:
    pin.channel.lock()
    Pin.objects.filter(pk=pin.pk).delete()
