"""Noticing that planning a day again would undo, or has undone, what a person did by hand."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from scheduler.display_style import dated
from scheduler.models import Channel, Schedule, Slot, Status
from scheduler.models.schedules import SLOT_ROW, SlotRow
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
    changes = counted(edited.changes_by_hand, "change")
    return (
        f"Version {edited.version} of {dated(edited.date)} has {changes} made by hand, which "
        "planning again can undo. To keep a slot, pin it. To keep time empty, block it out."
    )


def undone_by(drafts: Iterable[Schedule]) -> dict[Schedule, str]:
    """For those of one channel's drafts that would undo an earlier version's edits, a warning."""
    planned = [draft for draft in drafts if draft.status == Status.DRAFT]
    if not planned:
        return {}
    channel, dates = planned[0].channel, [draft.date for draft in planned]
    edited = edited_versions(channel, dates)
    kept = _kept_from_earlier(channel, [d.date for d in planned if d.date not in edited and not d.copy_of])
    edited |= {on: earlier for on, (earlier, _) in kept.items()}
    pairs = [
        (draft, earlier)
        for draft in planned
        if (earlier := edited.get(draft.date)) and earlier != draft and draft.copy_of != earlier.version
    ]
    slots: dict[int, set[SlotRow]] = {v.pk: set() for pair in (*pairs, *kept.values()) for v in pair}
    for row in Slot.objects.filter(schedule__in=slots).values_list("schedule", *SLOT_ROW):
        slots[row[0]].add(row[1:])
    found = {}
    for draft, earlier in pairs:
        if not earlier.changes_by_hand:
            found[draft] = (
                f"Approving this draft discards version {earlier.version}, "
                f"which is a copy of version {earlier.copy_of}."
            )
            continue
        count = _undone(earlier, slots[earlier.pk], slots[draft.pk])
        if draft.date in kept:
            _, approved = kept[draft.date]
            count -= _undone(earlier, slots[earlier.pk], slots[approved.pk])
        if count > 0:
            changes = counted(count, "change")
            found[draft] = f"Approving this draft undoes {changes} made by hand in version {earlier.version}."
    return found


def _kept_from_earlier(channel: Channel, dates: Sequence[date]) -> dict[date, tuple[Schedule, Schedule]]:
    """A day's last edited version, and the approved one that has replaced it and may still keep its edits."""
    versions = channel.schedules.for_lists().filter(date__in=dates)
    replaced = versions.filter(status=Status.SUPERSEDED, edits__gt=0).order_by("version")
    edited = {version.date: version for version in replaced if version.changes_by_hand}
    return {v.date: (edited[v.date], v) for v in versions.approved().filter(date__in=edited)}


def _undone(edited: Schedule, had: set[SlotRow], has: set[SlotRow]) -> int:
    """A change stands if its spots are in the breaks that it chose, and none that it removed is back."""

    def in_breaks(rows: Iterable[Sequence[Any]]) -> Counter[tuple[object, ...]]:
        return Counter((*_line(row), edited.break_at(row[2])) for row in rows)

    if had == has:
        return 0
    left_their_breaks, are_back = in_breaks(had) - in_breaks(has), _by_line(has) - _by_line(had)
    count = max(0, edited.changes_by_hand - len(edited.undo_steps))  # nothing more is known of these
    for step in edited.undo_steps:
        put = in_breaks(step["added"]) - in_breaks(step["removed"])
        taken = _by_line(step["removed"]) - _by_line(step["added"])
        if put or taken:
            is_undone = bool(put & left_their_breaks or taken & are_back)
        else:  # it changed the order within a break
            gone = {row[:4] for row in had - has}
            is_undone = any(tuple(row[:4]) in gone for row in step["added"])
        if is_undone:
            count += 1
    return count


def _line(row: Sequence[Any]) -> tuple[object, ...]:
    return row[0], row[1], row[4] if len(row) > 4 else 1


def _by_line(rows: Iterable[Sequence[Any]]) -> Counter[tuple[object, ...]]:
    return Counter(map(_line, rows))
