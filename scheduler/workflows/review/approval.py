"""Deciding on a draft."""

from collections.abc import Iterable

from django.db import transaction
from django.utils import timezone

from scheduler.errors import Refused
from scheduler.models import Schedule, Slot, Status, User
from scheduler.models.schedules import UNDECIDED
from scheduler.workflows import change_log
from scheduler.workflows.planning import out_of_date
from scheduler.workflows.planning.queueing import drop
from scheduler.workflows.publishing import notices
from scheduler.workflows.publishing.calendars import publish
from scheduler.workflows.publishing.differences import differences

EDITED_MEANWHILE = (
    "The draft has been edited since you opened this page, so nothing was changed. "
    "Check the draft as it is now, then try again."
)


def lock_draft(draft: Schedule, seen_edits: int | None) -> None:
    """Take the channel's lock, and refuse unless this is still the current draft that the person saw."""
    channel = draft.channel.lock()
    draft.refresh_from_db()
    draft.channel = channel
    if draft.status != Status.DRAFT:
        raise Refused(_no_longer_a_draft(draft))
    channel.refuse_if_archived()
    if seen_edits not in (None, draft.edits):
        raise Refused(EDITED_MEANWHILE)
    if cause := out_of_date.why(draft):
        raise Refused(f"{cause} Plan the day again.")


@transaction.atomic
def approve(
    draft: Schedule, by: User | None = None, seen_edits: int | None = None, acknowledged: bool = False
) -> None:
    """Put a draft on air and discard the day's others. Of two approvals at once, the second is refused."""
    lock_draft(draft, seen_edits)
    if draft.edits and draft.audit["measures"]["below_floor"] and not acknowledged:
        raise Refused(
            "This draft was edited by hand, and gives an advertiser less than its guaranteed minimum. "
            "To approve it anyway, open the draft and tick the box beside Approve."
        )

    versions = draft.channel.schedules.filter(date=draft.date).exclude(pk=draft.pk)
    # Slots that are already in the past are no news to anyone.
    coming = Slot.objects.filter(end__gt=draft.day.seconds_gone()).select_related("advertiser")
    before, after = coming.filter(schedule__in=versions.approved()), coming.filter(schedule=draft)
    notices.record(draft, differences(before, after))
    versions.approved().update(status=Status.SUPERSEDED)
    drop(versions.having(UNDECIDED), f"Version {draft.version} was approved instead{_by(by)}.")
    draft.status, draft.approved_at, draft.approved_by = Status.APPROVED, timezone.now(), by
    draft.save(update_fields=["status", "approved_at", "approved_by"])
    publish(draft)
    missed = ", accepting that a guaranteed minimum is missed" if acknowledged else ""
    change_log.note(f"Approved {draft}{missed}.", draft.channel)


def approve_all(drafts: Iterable[Schedule], by: User | None = None) -> dict[Schedule, str]:
    """Approve those that can be, as they were loaded, and say why each of the others cannot.

    Each day is a transaction of its own, so that other people's changes can come in between.
    """
    refusals = {}
    for draft in drafts:
        try:
            approve(draft, by, draft.edits)
        except Refused as refusal:
            refusals[draft] = str(refusal)
    return refusals


@transaction.atomic
def discard(schedule: Schedule, by: User | None = None) -> None:
    """Drop a draft, or a run that is under way."""
    schedule.channel.lock()
    undecided = Schedule.objects.having(UNDECIDED).filter(pk=schedule.pk)
    dropped = drop(undecided, f"It was discarded{_by(by)}.")
    schedule.refresh_from_db()
    if not dropped:
        raise Refused(_no_longer_a_draft(schedule))
    change_log.note(f"Discarded {schedule}.", schedule.channel)


def _by(user: User | None) -> str:
    return f" by {user}" if user else ""


def _no_longer_a_draft(schedule: Schedule) -> str:
    if schedule.status == Status.APPROVED:
        return f"{schedule} is already approved."
    if schedule.under_way:
        return f"{schedule} is still being planned."
    return f"{schedule} is not a draft. {schedule.note or 'A later version has replaced it.'}"
