"""A new version of an approved day that lacks some slots, and differs in nothing else.

It is made from the stored version and not planned, so it can be made even for a day that is out of date.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from allocation import Problem, audit
from scheduler.models import Party, Pin, Schedule, Share, Slot, User
from scheduler.models.people import LINE_KEY
from scheduler.models.schedules import UNDECIDED, Entry
from scheduler.workflows.planning.queueing import draft_like
from scheduler.workflows.review.approval import put_on_air
from scheduler.workflows.station.day_inputs import DayInputs, inputs_on


@dataclass(frozen=True)
class Cut:
    """What goes from one approved day."""

    approved: Schedule
    slots: list[Slot]
    problem: dict[str, Any]
    uncut: list[Entry]

    @property
    def is_empty(self) -> bool:
        return not self.slots and (self.problem, self.uncut) == (self.approved.problem, self.approved.uncut)


@dataclass
class Removal:
    """All that an action takes away. It is shown first, and worked out again when it is carried out."""

    cuts: list[Cut]
    pins: list[Pin]
    drafts: list[Schedule] = field(init=False)
    """These wait on days that get a new version, and are discarded."""

    def __post_init__(self) -> None:
        days = {(cut.approved.channel_id, cut.approved.date) for cut in self.cuts}
        waiting = Schedule.objects.for_lists().having(UNDECIDED).filter(date__in=[on for _, on in days])
        self.drafts = [draft for draft in waiting if (draft.channel_id, draft.date) in days]

    @property
    def days(self) -> list[Cut]:
        return [cut for cut in self.cuts if cut.slots]

    @property
    def has_promised(self) -> bool:
        promised = Share.objects.filter(schedule__in=[cut.approved for cut in self.days], promised=True)
        losing = {(cut.approved.pk, *slot.line_key) for cut in self.cuts for slot in cut.slots}
        return not losing.isdisjoint(promised.values_list("schedule", *LINE_KEY))

    @property
    def slot_count(self) -> int:
        return sum(len(cut.slots) for cut in self.cuts)


def first_free_second(approved: Schedule) -> int:
    """What has aired, or is on the air at this moment, stays."""
    gone = approved.day.seconds_gone()
    return max(0, gone + 1, *approved.slots.filter(start__lte=gone).values_list("end", flat=True))


def with_windows(
    entries: Sequence[Entry], left_of: Callable[[Entry], Sequence[Sequence[int]]]
) -> list[Entry]:
    """Each with the time that it still wants, and no pin outside that. One that loses it all is left out."""
    kept = []
    for entry in entries:
        if (windows := [list(window) for window in left_of(entry)]) or not entry["windows"]:
            pins = [p for p in entry.get("pinned", []) if any(a <= p[0] and p[1] <= b for a, b in windows)]
            kept.append(entry | {"windows": windows} | ({"pinned": pins} if "pinned" in entry else {}))
    return kept


@contextmanager
def carried_out(removal: Removal, note: str, by: User | None) -> Iterator[None]:
    """Approve the new versions, once the body of the `with` has changed the requests or the time on offer.

    Whether a day is out of date does not change. The caller holds the channels' locks.
    """
    current = [cut for cut in removal.cuts if _inputs(cut.approved).is_basis_of(cut.approved)]
    yield
    Pin.objects.filter(pk__in=[pin.pk for pin in removal.pins]).delete()
    for cut in removal.cuts:
        fingerprint = _inputs(cut.approved).fingerprint if cut in current else cut.approved.fingerprint
        put_on_air(_new_version(cut, fingerprint, note, by), by, note)


def _inputs(schedule: Schedule) -> DayInputs:
    return inputs_on(schedule.channel, schedule.date)


def _new_version(cut: Cut, fingerprint: str, note: str, by: User | None) -> Schedule:
    old, gone = cut.approved, {slot.pk for slot in cut.slots}
    slots = [slot for slot in old.slots.select_related("advertiser") if slot.pk not in gone]
    shares = _shares(cut, note)
    stored = {"problem": cut.problem, "uncut": cut.uncut, "audit": _audit(cut, shares, slots)}
    note = f"From version {old.version}. {note}"
    changes = {"fingerprint": fingerprint, "tried_with": "", "note": note, "undo_steps": [], **stored}
    return draft_like(old, by, slots, shares, **changes)


def _shares(cut: Cut, note: str) -> list[Share]:
    """Spots that an order loses are no longer due on this day, and so go back to the week."""
    lost: dict[Party, list[int]] = defaultdict(list)
    for slot in cut.slots:
        lost[slot.party].append(slot.length)
    asking = {entry["name"] for entry in (*cut.problem["advertisers"], *cut.uncut)}
    shares = []
    for share in cut.approved.shares.select_related("advertiser"):
        if lengths := lost.get(share.party):
            share.airtime -= sum(lengths)
            share.minimum, share.fair_share, share.reason = min(share.minimum, share.airtime), None, note
            share.due = share.due and max(0, share.due - len(lengths))
        if share.airtime or share.name in asking:
            shares.append(share)
    return shares


def _audit(cut: Cut, shares: Sequence[Share], slots: Sequence[Slot]) -> dict[str, Any]:
    problem, names = Problem.from_dict(cut.problem), {share.party: share.name for share in shares}
    given = defaultdict(list)
    for slot in slots:
        given[names[slot.party]].append((slot.start, slot.end))
    verdict = audit(problem, {entry.name: given[entry.name] for entry in problem.advertisers})
    return verdict.to_dict() | {"ceiling": 0, "score": 0, "note": ""}
