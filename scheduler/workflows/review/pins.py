"""Pinning slots, so that planning the day again keeps them."""

from django.db import transaction

from scheduler.errors import Refused
from scheduler.habits import dated
from scheduler.models import Pin, Slot
from scheduler.wording import slot_in_words
from scheduler.workflows import change_log
from scheduler.workflows.planning.problems import build_problem, stored_quotas


@transaction.atomic
def pin(slot: Slot) -> None:
    schedule = slot.schedule
    schedule.channel = schedule.channel.lock()
    schedule.channel.refuse_if_archived()
    _, is_new = schedule.channel.pins.get_or_create(
        date=schedule.date, advertiser=slot.advertiser, campaign=slot.campaign, start=slot.start, end=slot.end
    )
    day_problem = build_problem(schedule, stored_quotas(schedule))  # refuses pins that cannot hold together
    if slot.start < day_problem.settled_until:
        raise Refused("This slot has aired or is about to, so it cannot move and needs no pin.")
    if all(asked.request.party != slot.party for asked in day_problem.inputs.requests):
        raise Refused(f"{slot.party} no longer asks for airtime on this day.")
    if is_new:
        change_log.note(
            f"Pinned {slot_in_words(slot, schedule.day)} on {dated(schedule.date)}.", schedule.channel
        )


@transaction.atomic
def unpin(pin: Pin) -> None:
    pin.channel.lock()
    if Pin.objects.filter(pk=pin.pk).delete()[0]:
        change_log.note(
            f"Unpinned {slot_in_words(pin, pin.channel.clock.day(pin.date))} on {dated(pin.date)}.",
            pin.channel,
        )
