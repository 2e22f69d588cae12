"""Changing a draft by hand. Every change is audited, and one that breaks a rule is refused.

The audit of a large day is slow, so it comes before the transaction that stores the change.
"""

from typing import Any

from django.db import transaction

from allocation import audit
from scheduler.errors import Refused
from scheduler.models import Channel, Schedule, Slot, Status, User
from scheduler.wording import slot_in_words
from scheduler.workflows import change_log
from scheduler.workflows.planning.drafts import DraftRows, build_rows, write_draft
from scheduler.workflows.planning.out_of_date import is_current
from scheduler.workflows.planning.problems import (
    DayProblem,
    at_least,
    broken_rules,
    build_problem,
    stored_quotas,
)
from scheduler.workflows.planning.queueing import new_version
from scheduler.workflows.review.approval import lock_draft
from scheduler.workflows.review.excess import refuse_excess


def change_slot(draft: Schedule, seen_edits: int, old: Slot | None, new: Slot | None) -> None:
    """Remove `old`, add `new`, or with both move a slot. `seen_edits` is the draft as the person saw it."""
    with transaction.atomic():
        _lock_slot(draft, seen_edits, old)
    slots = [slot for slot in draft.slots.select_related("advertiser") if not old or slot.start != old.start]
    slots += [new] if new else []
    day_problem = build_problem(draft, at_least(stored_quotas(draft), slots))
    if any(slot.start < day_problem.settled_until for slot in (old, new) if slot):
        raise Refused("That time has aired or is about to, and cannot change.")
    rows = _audited(day_problem, slots, draft)
    steps = [
        f"{verb} {slot_in_words(slot, draft.day)}"
        for verb, slot in (("removed", old), ("added", new))
        if slot
    ]
    with transaction.atomic():
        _lock_slot(draft, seen_edits, old)
        draft.edits += 1
        write_draft(draft, rows)
        if new and not (old and old.party == new.party):
            refuse_excess([draft], only=new.party)
        change_log.note(f"Edited {draft}: {'; '.join(steps)}.", draft.channel)


def _lock_slot(draft: Schedule, seen_edits: int, slot: Slot | None) -> None:
    lock_draft(draft, seen_edits)
    pins = draft.channel.pins.filter(date=draft.date)
    if slot and pins.filter(advertiser=slot.advertiser, start=slot.start).exists():
        raise Refused("This slot is pinned. Unpin it first.")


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
    quotas = at_least(stored_quotas(earlier), slots)
    day_problem = build_problem(Schedule(channel=channel, date=earlier.date), quotas)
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


def _audited(day_problem: DayProblem, slots: list[Slot], before: Schedule) -> DraftRows:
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
    verdict = audit(day_problem.problem, judged)
    if faults := broken_rules(verdict.broken, day_problem.inputs.day):
        raise Refused(faults)
    holds = is_current(before, day_problem.inputs)
    ceiling = before.audit["ceiling"] if holds else 0
    score = verdict.measures.nash / ceiling if ceiling else 0
    findings: dict[str, Any] = verdict.to_dict() | {"ceiling": ceiling, "score": score, "note": ""}
    for name, report in findings["advertisers"].items():
        report["fair_share"] = before.audit["advertisers"].get(name, {}).get("fair_share") if holds else None
    return build_rows(day_problem, judged, findings)
