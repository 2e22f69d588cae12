"""Deciding on a draft."""

from django.db import transaction
from django.utils import timezone

from scheduler.errors import Refused
from scheduler.models import Schedule, Status, User
from scheduler.models.schedules import UNDECIDED
from scheduler.workflows.inputs import inputs_on
from scheduler.workflows.publishing import publish


def is_stale(schedule: Schedule) -> bool:
    return schedule.fingerprint != inputs_on(schedule.channel, schedule.date).fingerprint


@transaction.atomic
def approve(draft: Schedule, by: User | None = None) -> None:
    """Put a draft on air. The day's other drafts go, so that of two racing approvals one is told."""
    channel = draft.channel.lock()
    draft.refresh_from_db()
    if draft.status != Status.DRAFT:
        raise Refused(_no_longer_a_draft(draft))
    if is_stale(draft):
        raise Refused(f"Requests or breaks have changed since {draft} was planned. Plan the day again.")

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
