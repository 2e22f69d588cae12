"""Deciding on a draft."""

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from scheduler.errors import Refused
from scheduler.models import Pin, Schedule, Slot, Status, User
from scheduler.models.schedules import UNDECIDED
from scheduler.workflows.inputs import inputs_on
from scheduler.workflows.publishing import publish


def why_stale(schedule: Schedule) -> str:
    """What has overtaken a schedule since it was planned, or nothing."""
    channel, gone = schedule.channel, schedule.day.seconds_gone()
    if schedule.fingerprint != inputs_on(channel, schedule.date).fingerprint:
        return "Requests, breaks or rules have changed since this was planned."
    approved = channel.schedules.approved().brief().filter(date=schedule.date).first()
    if approved and _spans(approved.slots.filter(start__lt=gone)) != _spans(
        schedule.slots.filter(start__lt=gone)
    ):
        return "This version would change slots that have already aired."
    asking = schedule.shares.filter(usable__gt=0).values("advertiser")
    pins = channel.pins.filter(date=schedule.date, start__gte=gone, advertiser__in=asking)
    if (pinned := _spans(pins)) and pinned - _spans(schedule.slots.all()):
        return "This version lacks a slot that has since been pinned."
    return ""


def _spans(slots: QuerySet[Slot] | QuerySet[Pin]) -> set[tuple[int, int, int]]:
    return set(slots.values_list("advertiser_id", "start", "end"))


@transaction.atomic
def approve(draft: Schedule, by: User | None = None) -> None:
    """Put a draft on air. The day's other drafts go, so that of two racing approvals one is told."""
    channel = draft.channel.lock()
    draft.refresh_from_db()
    if draft.status != Status.DRAFT:
        raise Refused(_no_longer_a_draft(draft))
    if cause := why_stale(draft):
        raise Refused(f"{cause} Plan the day again.")

    versions = channel.schedules.filter(date=draft.date).exclude(pk=draft.pk)
    versions.approved().update(status=Status.SUPERSEDED)
    versions.having(UNDECIDED).update(
        status=Status.DISCARDED, note=f"Version {draft.version} was approved instead{_by(by)}."
    )
    draft.status, draft.approved_at, draft.approved_by = Status.APPROVED, timezone.now(), by
    draft.save(update_fields=["status", "approved_at", "approved_by"])
    publish(draft)


@transaction.atomic
def discard(schedule: Schedule, by: User | None = None) -> None:
    """Drop a draft, or a run that is under way."""
    schedule.channel.lock()
    undecided = Schedule.objects.having(UNDECIDED).filter(pk=schedule.pk)
    dropped = undecided.update(status=Status.DISCARDED, note=f"It was discarded{_by(by)}.")
    schedule.refresh_from_db()
    if not dropped:
        raise Refused(_no_longer_a_draft(schedule))


def _by(user: User | None) -> str:
    return f" by {user}" if user else ""


def _no_longer_a_draft(schedule: Schedule) -> str:
    if schedule.status == Status.APPROVED:
        return f"{schedule} is already approved."
    if schedule.under_way:
        return f"{schedule} is still being planned."
    return f"{schedule} is not a draft. {schedule.note or 'A later version has replaced it.'}"
