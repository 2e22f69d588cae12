"""Where a slot of a draft can go, and what else shifts if it does.

A place is a second of the day. If a slot starts there the two swap, and otherwise the slot moves there.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import NamedTuple

from allocation.intervals import Interval, intersect_merged, span_at, subtract
from allocation.problem import rule_checks
from scheduler.models import Schedule, Slot
from scheduler.workflows.planning.engine_input import at_least, build_problem, stored_quotas

LONGEST_PACKED = 900
"""The slots of a break follow one another without a gap. Anything longer than this is open time."""

_START = attrgetter("start")
Shifts = dict[Slot, int | None]
"""The new start of each slot that changes, or None if it goes."""


class _Room(NamedTuple):
    """Time to be filled from its start, and what goes into it, in order."""

    span: Interval
    slots: list[Slot]


class Places:
    def __init__(self, draft: Schedule) -> None:
        self.slots = list(draft.slots.select_related("advertiser"))
        self.at = {slot.start: slot for slot in self.slots}
        self.day_problem = build_problem(draft, at_least(stored_quotas(draft), self.slots))
        self._offered = self.day_problem.problem.offered
        entries = {entry.name: entry for entry in self.day_problem.problem.advertisers}
        names = self.day_problem.names.of
        self._entries = {s: entries[name] for s in self.slots if (name := names.get(s.party)) in entries}
        self._fixed = {
            slot
            for slot in self.slots
            if slot not in self._entries
            or slot.start < self.day_problem.settled_until
            or (slot.start, slot.end) in self._entries[slot].pinned
        }
        self._of_firm: dict[int, list[Slot]] = defaultdict(list)
        for slot, entry in self._entries.items():
            if (slot.start, slot.end) not in self.day_problem.carried.get(entry.name, ()):
                self._of_firm[slot.advertiser_id].append(slot)

    def legal(self, slot: Slot, places: Iterable[int]) -> list[int]:
        """Those that break no rule, and that change how the day sounds."""
        return [place for place in places if (shifts := self.moving(slot, place)) and self._is_legal(shifts)]

    def wanted_by(self, slot: Slot) -> Sequence[Interval]:
        return self._entries[slot].windows if slot in self._entries else ()

    def moving(self, slot: Slot, place: int) -> Shifts | None:
        """None if the slots cannot be fitted into their requested times."""
        other, source = self.at.get(place), self._room_at(slot.start, slot)
        target = self._room_at(place, other or slot)
        if not source or not target or {slot, other} & self._fixed or (other and other.party == slot.party):
            return None
        if place < self.day_problem.settled_until or not self._wants(slot, target.span):
            return None
        if other:
            swap = {slot: other, other: slot}
            rooms = [_Room(span, [swap.get(s, s) for s in own]) for span, own in (source, target)]
            return self._filled(rooms[:1] if source.span == target.span else rooms)
        left = _Room(source.span, [s for s in source.slots if s != slot])
        there = [s for s in target.slots if s != slot]
        for index in reversed(range(bisect_left(there, place, key=_START) + 1)):
            joined = _Room(target.span, [*there[:index], slot, *there[index:]])
            if (shifts := self._filled([joined] if left.span == joined.span else [left, joined])) is not None:
                return shifts if slot in shifts else None
        return None

    def removing(self, slot: Slot) -> Shifts:
        room = self._room_at(slot.start, slot)
        closed = room and self._filled([_Room(room.span, [s for s in room.slots if s != slot])])
        return (closed or {}) | {slot: None}

    def _room_at(self, second: int, leaving: Slot) -> _Room | None:
        """A whole break; or of open time, as much as is free from there on once a slot has left."""
        if not (span := span_at(self._offered, second)):
            return None
        start, end = span
        if end - start <= LONGEST_PACKED:
            return _Room((start, end), self._between(start, end))
        first = bisect_left(self.slots, second, key=_START)
        if first and (before := self.slots[first - 1]) != leaving and before.end > second:
            return None
        end = min([end, *(slot.start for slot in self.slots[first : first + 2] if slot != leaving)])
        return _Room((second, end), [leaving] if leaving.start == second else [])

    def _between(self, start: int, end: int) -> list[Slot]:
        return self.slots[
            bisect_left(self.slots, start, key=_START) : bisect_left(self.slots, end, key=_START)
        ]

    def _wants(self, slot: Slot, span: Interval) -> list[Interval]:
        return intersect_merged(self._entries[slot].windows, [span])

    def _filled(self, rooms: Sequence[_Room]) -> Shifts | None:
        """Each slot starts as early as its requested times allow. Pinned ones stay where they are."""
        shifts: Shifts = {}
        for (start, end), slots in rooms:
            taken = [(slot.start, slot.end) for slot in slots if slot in self._fixed]
            for slot in (slot for slot in slots if slot not in self._fixed):
                free = subtract(self._wants(slot, (start, end)), taken) if start < end else []
                if (found := next((a for a, b in free if b - a >= slot.length), None)) is None:
                    return None
                if found != slot.start:
                    shifts[slot] = found
                start = found + slot.length
        return shifts

    def _is_legal(self, shifts: Shifts) -> bool:
        """Only the advertisers that shift, and the competitors that they join, can break a rule."""
        near = {slot.advertiser_id for slot in shifts}
        for slot, start in shifts.items():
            if start is not None and self._entries[slot].category and (span := span_at(self._offered, start)):
                near |= {other.advertiser_id for other in self._between(*span)}
        spans: dict[str, list[Interval]] = defaultdict(list)
        entries = {}
        for slot in (slot for firm in near for slot in self._of_firm[firm]):
            entry = entries[self._entries[slot].name] = self._entries[slot]
            if (start := shifts.get(slot, slot.start)) is not None:
                spans[entry.name].append((start, start + slot.length))
        return not any(rule_checks.broken_rules(list(entries.values()), self._offered, spans))
