"""A playout program's report of one spot, as it happens. It counts as a log of one row."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db import transaction
from django.utils import timezone

from scheduler.clock import EARLIEST, LATEST
from scheduler.display_style import dated
from scheduler.errors import Missing, Refused
from scheduler.formats.reading.logs.log import Entry
from scheduler.formats.writing.rivendell import slot_id
from scheduler.models import Advertisement, Channel, Outcome, Play, Slot, Standing, Status, Witness
from scheduler.models.plays import FAILED
from scheduler.wording import slot_in_words
from scheduler.workflows import change_log
from scheduler.workflows.airing import log_proof
from scheduler.workflows.airing.marking import is_due
from scheduler.workflows.airing.matching import WITHIN, WITHIN_BY_ID, Match, align
from scheduler.workflows.ledger import posting

SOURCE = "Playout report"


@dataclass(frozen=True)
class Heard:
    at: datetime
    seconds: int | None
    advertisement_id: int | None


def spot_id(slot: Slot) -> str:
    """The same in every version of the day that gives this time to this advertiser."""
    return f"{slot_id(slot)}-{slot.advertiser_id}-{slot.length}"


@transaction.atomic
def report(channel: Channel, spot: str, heard: Heard | None) -> tuple[Play, bool]:
    """`heard` is None if it was missed. Returns the play that stands, and whether this report made it."""
    channel.lock().refuse_if_archived()
    listed = _listed(channel, spot)
    if not is_due(listed.schedule.day, listed):
        raise Refused(f"{_in_words(listed)} is still to come.")
    slot = _as_approved(listed)
    old, new = slot.known_play, _play(slot, heard) if heard else Play(outcome=Outcome.MISSED)
    if old and not _adds_to(new, old, slot.length):
        return old, False
    if new.outcome in FAILED and log_proof.has_only_a_script(slot):
        raise Refused(f"{_in_words(slot)} is read live, so only an operator can say that it failed.")
    new.pk, new.slot, new.witness, new.source = old.pk if old else None, slot, Witness.LOG, SOURCE
    new.save()
    if new.outcome in FAILED or (old and old.outcome in FAILED):  # nothing else changes what is owed
        posting.post(channel, slot.schedule.date)
        change_log.note(f"Playout reported as {new.outcome}: {_in_words(slot)}.", channel)
    return new, True


def _in_words(slot: Slot) -> str:
    return f"{slot_in_words(slot, slot.schedule.day)} on {dated(slot.schedule.date)}"


def _listed(channel: Channel, spot: str) -> Slot:
    """The slot with this id, in the latest version that had it on air."""
    planned = None
    with suppress(ValueError):
        planned = datetime.strptime(spot.partition("-")[0], "%Y%m%dT%H%M%S%z")
    if planned and EARLIEST <= planned.date() <= LATEST:
        day = channel.clock.day(channel.clock.date_at(planned))
        versions = channel.schedules.having([Status.APPROVED, Status.SUPERSEDED]).filter(date=day.date)
        for version in versions.for_lists().order_by("-version"):
            slot = version.slots.filter(start=day.second_at(planned)).first()
            if slot and spot_id(slot) == spot:
                return slot
    raise Missing(f"{channel} has no spot with the id “{spot}”.")


def _as_approved(listed: Slot) -> Slot:
    """A new version may have moved it a little. It never stands for a slot that was there all along."""
    old = listed.schedule
    if old.status == Status.APPROVED:
        return listed
    alike = Slot.objects.filter(advertiser=listed.advertiser_id)
    approved = old.channel.schedules.approved().filter(date=old.date)
    before, now = (
        {slot.start: slot for slot in slots if slot.length == listed.length}
        for slots in (alike.filter(schedule=old), alike.filter(schedule__in=approved))
    )
    gone, come = sorted(before.keys() - now.keys()), sorted(now.keys() - before.keys())
    for place, other in align(come, gone, WITHIN.seconds):
        if gone[other] == listed.start:
            return now[come[place]]
    raise Refused(f"{_in_words(listed)} is no longer in the approved schedule. List the breaks again.")


def _play(slot: Slot, heard: Heard) -> Play:
    if heard.at > timezone.now() + WITHIN:
        raise Refused("The time of the play is still to come. Check the playout computer's clock.")
    if abs(heard.at - slot.schedule.day.instant(slot.start)) > WITHIN_BY_ID:
        hours = WITHIN_BY_ID // timedelta(hours=1)
        raise Refused(f"The time of the play is more than {hours} hours from {_in_words(slot)}.")
    at, instead = heard.at.replace(microsecond=0), _instead(slot, heard.advertisement_id)
    match = Match(Entry(1, (at,), ""), at, heard.seconds, instead)
    share = slot.schedule.shares.get(**slot.whose)
    return Play(
        outcome=log_proof.outcome_of(slot, match, share), at=at, seconds=heard.seconds, instead=instead
    )


def _instead(slot: Slot, played: int | None) -> Advertisement | None:
    """New copy may have come in after the program listed the spot."""
    if played in (None, slot.advertisement_id):
        return None
    own = slot.advertiser.advertisements.filter(status__in=[Standing.APPROVED, Standing.WITHDRAWN])
    if found := own.whole().filter(pk=played).first():
        return found
    raise Refused(f"{slot.advertiser} has had no approved advertisement with the id {played}.")


def _adds_to(new: Play, old: Play, length: int) -> bool:
    """A person's word stands. A report adds a play, says how long one lasted, or tells of a fuller one.

    So reports can be repeated, and can come in any order.
    """
    if old.witness != Witness.LOG or not new.at:
        return False
    if not old.at:
        return True
    new_seconds, old_seconds = new.seconds or length, old.seconds or length
    is_same_play = -new_seconds < (new.at - old.at).total_seconds() < old_seconds
    if is_same_play and None in (new.seconds, old.seconds):
        return new.seconds is not None
    return old.outcome in FAILED and (new.outcome == Outcome.AIRED or new_seconds > old_seconds)
