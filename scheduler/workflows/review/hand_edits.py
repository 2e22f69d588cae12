"""Noticing that planning a day again would undo, or has undone, what a person did by hand."""

from collections.abc import Iterable, Sequence
from datetime import date

from scheduler.habits import dated
from scheduler.models import Channel, Schedule, Slot, Status
from scheduler.models.schedules import SLOT_ROW
from scheduler.wording import counted


def edited_versions(channel: Channel, dates: Sequence[date]) -> dict[date, Schedule]:
    """Of each day, the newest draft that was edited or copied, or an approved version that was edited."""
    versions = channel.schedules.for_lists().having([Status.DRAFT, Status.APPROVED])
    edited: dict[date, Schedule] = {}
    for version in versions.filter(date__in=dates, edits__gt=0):
        if (version.status == Status.DRAFT and version.copy_of) or version.changes_by_hand:
            edited.setdefault(version.date, version)
    return edited


def before_planning(edited: Schedule) -> str:
    if not edited.changes_by_hand:
        return ""
    return (
        f"Version {edited.version} of {dated(edited.date)} has {_changes(edited)} made by hand, which "
        "planning again can undo. To keep a slot, pin it. To keep time empty, block it out."
    )


def undone_by(drafts: Iterable[Schedule]) -> dict[Schedule, str]:
    """For those of one channel's drafts that would undo an earlier version's edits, a warning."""
    planned = [draft for draft in drafts if draft.status == Status.DRAFT]
    edited = edited_versions(planned[0].channel, [draft.date for draft in planned]) if planned else {}
    pairs = [
        (draft, earlier)
        for draft in planned
        if (earlier := edited.get(draft.date)) and earlier != draft and draft.copy_of != earlier.version
    ]
    slots: dict[int, set[object]] = {version.pk: set() for pair in pairs for version in pair}
    rows = Slot.objects.filter(schedule__in=slots).values_list("schedule", *SLOT_ROW)
    for row in rows:
        slots[row[0]].add(row[1:])
    return {
        draft: _warning(earlier)
        for draft, earlier in pairs
        if earlier.status == Status.DRAFT or slots[draft.pk] != slots[earlier.pk]
    }


def _warning(edited: Schedule) -> str:
    if edited.changes_by_hand:
        return f"Approving this draft undoes {_changes(edited)} made by hand in version {edited.version}."
    copy = f"a copy of version {edited.copy_of}"
    return f"Approving this draft discards version {edited.version}, which is {copy}."


def _changes(edited: Schedule) -> str:
    return counted(edited.changes_by_hand, "change")
