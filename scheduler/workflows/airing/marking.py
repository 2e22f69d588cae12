"""Approved slots with their outcomes, and marking them by hand."""

from collections.abc import Collection, Iterable
from datetime import date

from django.db import transaction
from django.utils import timezone

from scheduler.clock import BroadcastDay
from scheduler.display_style import dated
from scheduler.errors import Refused
from scheduler.models import Advertiser, Channel, Outcome, Play, Schedule, Slot, User, Witness
from scheduler.models.plays import FAILED
from scheduler.wording import slot_in_words
from scheduler.workflows import change_log
from scheduler.workflows.airing.matching import WITHIN
from scheduler.workflows.ledger import posting

PRESENTER = "The presenter"


def slots_of(schedules: Iterable[Schedule], advertiser: Advertiser | None = None) -> list[Slot]:
    """With their related rows loaded, and in the order of their schedules."""
    by_key = {schedule.pk: (place, schedule) for place, schedule in enumerate(schedules)}
    rows = Slot.objects.whole().filter(schedule__in=list(by_key))
    slots = list(rows.filter(advertiser=advertiser) if advertiser else rows)
    for slot in slots:
        slot.schedule = by_key[slot.schedule_id][1]
    return sorted(slots, key=lambda slot: by_key[slot.schedule_id][0])


def studio_days(channel: Channel) -> list[date]:
    """Today, and as the day turns, both days."""
    return sorted({channel.clock.date_at(timezone.now() + step) for step in (-WITHIN, WITHIN)})


def is_due(day: BroadcastDay, slot: Slot) -> bool:
    return day.instant(slot.start) <= timezone.now() + WITHIN


@transaction.atomic
def mark(channel: Channel, on: date, starts: Collection[int], outcome: Outcome, by: User | None) -> None:
    """`by` is an operator, who overrules any log, or None for the presenter, who overrules nobody."""
    channel.lock().refuse_if_archived()
    if not by and (on not in studio_days(channel) or outcome in FAILED):
        raise Refused("The studio can only tick what has aired today. Ask an operator.")
    schedule = channel.schedules.approved().for_lists().filter(date=on).first()
    slots = list(schedule.slots.whole().filter(start__in=starts)) if schedule else []
    if not schedule or not slots:
        raise Refused("That slot is no longer in the approved schedule.")
    if not all(is_due(schedule.day, slot) for slot in slots):
        raise Refused("That slot is still to come.")
    marked = []
    for slot in slots:
        old = slot.known_play
        if (old.outcome if old else Outcome.UNCONFIRMED) == outcome:
            continue
        if old and not by and old.witness != Witness.PRESENTER:
            raise Refused(
                f"{slot_in_words(slot, schedule.day)} is already marked {old.outcome}. Ask an operator."
            )
        if old:
            Play.objects.filter(slot=slot).delete()
        marked.append(slot_in_words(slot, schedule.day))
        if outcome != Outcome.UNCONFIRMED:
            play = Play(slot=slot, outcome=outcome)
            play.witness, play.source = (Witness.OPERATOR, by.email) if by else (Witness.PRESENTER, PRESENTER)
            if old and outcome != Outcome.MISSED:
                play.at, play.instead_id = old.at, old.instead_id
            elif (
                not by
                and outcome == Outcome.AIRED
                and timezone.now() < schedule.day.instant(slot.end) + WITHIN
            ):
                play.at = timezone.now().replace(microsecond=0)
            play.save()
    posting.post(channel, on)
    if marked and by:
        change_log.note(
            f"Marked as {outcome} on {dated(on)}: {'; '.join(marked[: change_log.MOST_LINES])}.", channel
        )
