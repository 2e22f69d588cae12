"""Changing a draft by hand. Every change is audited, and one that breaks a rule is refused.

The audit of a large day is slow, so it comes before the transaction that stores the change.
"""

from collections import Counter
from dataclasses import replace
from typing import Any

from django.db import transaction

from allocation import audit, balance_targets
from scheduler.display_style import dated, exact
from scheduler.errors import Refused
from scheduler.models import Channel, Pin, Schedule, Slot, Status, User
from scheduler.models.schedules import SLOT_ROW, SlotRow, UndoStep
from scheduler.wording import slot_in_words
from scheduler.workflows import change_log
from scheduler.workflows.ledger.excess import refuse_excess
from scheduler.workflows.planning import engine_input
from scheduler.workflows.planning.drafts import DraftRows, build_rows, write_draft
from scheduler.workflows.planning.queueing import new_version
from scheduler.workflows.review.approval import lock_draft
from scheduler.workflows.review.free_places import Places, Shifts

MOST_UNDO_STEPS = 50


def change_slot(draft: Schedule, seen_edits: int, old: Slot | None, new: Slot | None) -> None:
    """Remove `old`, add `new`, or both, and shift nothing. `seen_edits` is the draft as the person saw it."""
    removed, added = [old] if old else [], [new] if new else []
    _check(draft, seen_edits, removed)
    steps = [f"removed {slot_in_words(slot, draft.day)}" for slot in removed]
    steps += [f"added {slot_in_words(slot, draft.day)}" for slot in added]
    _change(draft, seen_edits, removed, added, "; ".join(steps))


def move(draft: Schedule, seen_edits: int, start: int, place: int) -> Slot:
    """Move the slot that has this start to a place, or swap it with the slot there. Returns it as moved."""
    slot, places = _slot_to_edit(draft, seen_edits, start)
    if not (shifts := places.moving(slot, place)) or (new_start := shifts.get(slot)) is None:
        raise Refused(f"{slot.party} does not fit there, within its requested times. Nothing was changed.")
    moved = _starting(slot, new_start)
    words = f"moved {slot_in_words(slot, draft.day)} to {exact(draft.day.local(moved.start))}"
    if other := places.at.get(place):
        words = f"swapped {slot_in_words(slot, draft.day)} with {slot_in_words(other, draft.day)}"
    _shift(draft, seen_edits, shifts, words)
    return moved


def remove(draft: Schedule, seen_edits: int, start: int) -> None:
    """The rest of its break closes up."""
    slot, places = _slot_to_edit(draft, seen_edits, start)
    _shift(draft, seen_edits, places.removing(slot), f"removed {slot_in_words(slot, draft.day)}")


def undo(draft: Schedule, seen_edits: int) -> str:
    """Take back the latest change that still stands. Returns it in words."""
    _check(draft, seen_edits, [])
    if not draft.undo_steps:
        raise Refused("There is no change to undo.")
    step = draft.undo_steps[-1]
    present = {slot.row: slot for slot in draft.slots.select_related("advertiser")}
    rows = [_from_step(row).row for row in step["added"]]
    if not all(row in present for row in rows):
        raise Refused("That change cannot be undone, because the day's times have moved since.")
    removed, added = [present[row] for row in rows], list(map(_from_step, step["removed"]))
    _check(draft, seen_edits, removed)
    _change(draft, seen_edits, removed, added, f"undid “{step['words']}”", is_undoing=True)
    return step["words"]


def _from_step(row: SlotRow) -> Slot:
    """A step that an earlier release stored names no line."""
    return Slot(**dict(zip(SLOT_ROW, row, strict=False)))


def _slot_to_edit(draft: Schedule, seen_edits: int, start: int) -> tuple[Slot, Places]:
    _check(draft, seen_edits, list(draft.slots.filter(start=start)))
    places = Places(draft)
    if start not in places.at:
        raise Refused("That slot is no longer in the draft.")
    return places.at[start], places


def _shift(draft: Schedule, seen_edits: int, shifts: Shifts, words: str) -> None:
    added = [_starting(slot, start) for slot, start in shifts.items() if start is not None]
    _change(draft, seen_edits, list(shifts), added, words)


def _starting(slot: Slot, start: int) -> Slot:
    return Slot(**slot.whose, start=start, end=start + slot.length)


def _change(
    draft: Schedule,
    seen_edits: int,
    removed: list[Slot],
    added: list[Slot],
    words: str,
    is_undoing: bool = False,
) -> None:
    gone = {slot.start for slot in removed}
    slots = [slot for slot in draft.slots.select_related("advertiser") if slot.start not in gone] + added
    quotas = engine_input.at_least(engine_input.stored_quotas(draft), slots)
    day_problem = engine_input.build_problem(draft, quotas)
    if any(slot.start < day_problem.settled_until for slot in removed + added):
        raise Refused("That time has aired or is about to, and cannot change.")
    rows = _audited(day_problem, slots, draft)
    with transaction.atomic():
        _check(draft, seen_edits, removed)
        draft.edits += 1
        if is_undoing:
            draft.undone, draft.undo_steps = draft.undone + 1, draft.undo_steps[:-1]
        else:
            step = UndoStep(removed=[s.row for s in removed], added=[s.row for s in added], words=words)
            draft.undo_steps = [*draft.undo_steps, step][-MOST_UNDO_STEPS:]
        write_draft(draft, rows)
        for party in Counter(slot.party for slot in added) - Counter(slot.party for slot in removed):
            refuse_excess([draft], only=party)
        change_log.note(f"Edited {draft}: {words}.", draft.channel)


@transaction.atomic
def _check(draft: Schedule, seen_edits: int, leaving: list[Slot]) -> None:
    lock_draft(draft, seen_edits)
    pinned = set(draft.channel.pins.filter(date=draft.date).values_list("advertiser", "start"))
    for slot in leaving:
        if (slot.advertiser_id, slot.start) in pinned:
            raise Refused(f"The slot of {slot_in_words(slot, draft.day)} is pinned. Unpin it first.")


def copy_version(earlier: Schedule, by: User | None = None) -> Schedule:
    """Make a new draft with an earlier version's slots, if today's requests and breaks allow them."""
    channel = Channel.objects.get(pk=earlier.channel_id)
    if not earlier.audit or earlier.status == Status.DRAFT:
        raise Refused(f"{earlier} has no slots to go back to.")
    if earlier.day.start != channel.clock.day(earlier.date).start:
        raise Refused(
            "The channel's time zone or the start of its day has changed since this version was planned. "
            "Plan the day again."
        )
    slots = list(earlier.slots.select_related("advertiser"))
    quotas = engine_input.at_least(engine_input.stored_quotas(earlier), slots)
    day_problem = engine_input.build_problem(Schedule(channel=channel, date=earlier.date), quotas)
    asking = {day_request.request.party for day_request in day_problem.inputs.requests}
    gone = {slot for slot in slots if slot.party not in asking and slot.start >= day_problem.settled_until}
    try:
        rows = _audited(day_problem, [slot for slot in slots if slot not in gone], earlier)
    except Refused as refusal:
        raise Refused(f"Version {earlier.version} no longer fits. {refusal} Plan the day again.") from refusal
    return _write_copy(earlier, rows, sorted({str(slot.party) for slot in gone}), by)


@transaction.atomic
def _write_copy(earlier: Schedule, rows: DraftRows, left_out: list[str], by: User | None) -> Schedule:
    channel, version = earlier.channel.lock(), earlier.version
    channel.refuse_if_archived()
    # A copy starts with `edits=1`. An unchanged copy is replaced, as when the form is sent twice.
    untouched = channel.schedules.filter(date=earlier.date, status=Status.DRAFT, copy_of=version, edits=1)
    untouched.update(status=Status.DISCARDED)
    draft = new_version(channel, earlier.date, by, method=earlier.method, edits=1, copy_of=version)
    draft.note = f"A copy of version {version}."
    if left_out:
        draft.note += (
            " These advertisers are left out, because they no longer have a request for this day: "
            f"{', '.join(left_out)}."
        )
    write_draft(draft, rows)
    change_log.note(f"Copied version {earlier.version} to {draft}.", channel)
    return draft


def _audited(day_problem: engine_input.DayProblem, slots: list[Slot], before: Schedule) -> DraftRows:
    """The ceiling and the fair shares of the version `before` still hold if nothing else has changed."""
    settled = {
        (name, span)
        for name, own in day_problem.previous.items()
        for span in own
        if span[0] < day_problem.settled_until
    }
    named = day_problem.names.group(slots)
    if settled != {
        (n, span) for n, own in named.items() for span in own if span[0] < day_problem.settled_until
    }:
        raise Refused("It would change slots that have aired or are about to.")
    carried = {span for own in day_problem.carried.values() for span in own}
    judged = day_problem.names.group(slot for slot in slots if (slot.start, slot.end) not in carried)
    standings = engine_input.stored_standings(before)
    day_problem = replace(
        day_problem, problem=engine_input.with_standings(day_problem.problem, day_problem.names, standings)
    )
    verdict = audit(day_problem.problem, judged)
    if faults := engine_input.broken_rules(verdict.broken, day_problem.inputs.day):
        raise Refused(faults)
    holds, kept = day_problem.inputs.is_basis_of(before), before.audit["measures"].get("promises_kept", 1)
    ceiling = before.audit["ceiling"] if holds and verdict.measures.promises_kept >= kept else 0
    reached = verdict.measures.nash
    if ceiling and day_problem.problem.keeps_balances:
        airtime = {name: report.airtime for name, report in verdict.advertisers.items()}
        reached = balance_targets.merit(balance_targets.steered(day_problem.problem), airtime)
    score = min(1, reached / ceiling) if ceiling else 0
    findings: dict[str, Any] = verdict.to_dict() | {"ceiling": ceiling, "score": score, "note": ""}
    for name, report in findings["advertisers"].items():
        report["fair_share"] = before.audit["advertisers"].get(name, {}).get("fair_share") if holds else None
    return build_rows(day_problem, judged, findings, standings)


@transaction.atomic
def pin(slot: Slot) -> None:
    """Pinning slots, so that planning the day again keeps them."""
    schedule = slot.schedule
    schedule.channel = schedule.channel.lock()
    schedule.channel.refuse_if_archived()
    _, is_new = schedule.channel.pins.get_or_create(
        date=schedule.date, **slot.whose, start=slot.start, end=slot.end
    )
    day_problem = engine_input.build_problem(
        schedule, engine_input.stored_quotas(schedule)
    )  # refuses pins that cannot hold together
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
