"""Changing a draft by hand. Every change is audited, and one that breaks a rule is refused.

The audit of a large day is slow, so it comes before the transaction that stores the change.
"""

from django.db import transaction

from allocation import audit
from scheduler.errors import Refused
from scheduler.models import Channel, Schedule, Slot, Status, User
from scheduler.wording import slot_in_words
from scheduler.workflows import change_log
from scheduler.workflows.planning.drafts import Answer, build_answer, write_draft
from scheduler.workflows.planning.problems import Brief, broken_rules, build_brief, by_name
from scheduler.workflows.planning.queueing import new_version
from scheduler.workflows.review.approval import lock_draft


def change_slot(draft: Schedule, seen_edits: int, old: Slot | None, new: Slot | None) -> None:
    """Remove `old`, add `new`, or with both move a slot. `seen_edits` is the draft as the person saw it."""
    with transaction.atomic():
        _lock_slot(draft, seen_edits, old)
    brief = build_brief(draft)
    if any(slot.start < brief.settled_until for slot in (old, new) if slot):
        raise Refused("That time has aired or is about to, and cannot change.")
    slots = [slot for slot in draft.slots.select_related("advertiser") if not old or slot.start != old.start]
    answer = _audited(brief, [*slots, new] if new else slots, draft.audit["ceiling"])
    steps = [
        f"{verb} {slot_in_words(slot, draft.day)}"
        for verb, slot in (("removed", old), ("added", new))
        if slot
    ]
    with transaction.atomic():
        _lock_slot(draft, seen_edits, old)
        draft.edits += 1
        write_draft(draft, answer)
        change_log.note(f"Edited {draft}: {'; '.join(steps)}.", draft.channel)


def _lock_slot(draft: Schedule, seen_edits: int, slot: Slot | None) -> None:
    lock_draft(draft, seen_edits)
    pins = draft.channel.pins.filter(date=draft.date)
    if slot and pins.filter(advertiser=slot.advertiser, start=slot.start).exists():
        raise Refused("This slot is pinned. Unpin it first.")


def restore(earlier: Schedule, by: User | None = None) -> Schedule:
    """Make a new draft with an earlier version's slots, if today's requests and breaks allow them."""
    channel = Channel.objects.get(pk=earlier.channel_id)
    if not earlier.audit or earlier.status == Status.DRAFT:
        raise Refused(f"{earlier} has no slots to go back to.")
    if earlier.day.start != channel.clock.day(earlier.date).start:
        raise Refused("The channel's day has been shifted since this version. Plan the day again.")
    brief = build_brief(Schedule(channel=channel, date=earlier.date))
    ceiling = earlier.audit["ceiling"] if earlier.fingerprint == brief.inputs.fingerprint else 0
    slots = list(earlier.slots.select_related("advertiser"))
    asking = {wish.request.advertiser_id for wish in brief.inputs.wishes}
    gone = {slot for slot in slots if slot.advertiser_id not in asking and slot.start >= brief.settled_until}
    try:
        answer = _audited(brief, [slot for slot in slots if slot not in gone], ceiling)
    except Refused as refusal:
        raise Refused(f"Version {earlier.version} no longer fits. {refusal} Plan the day again.") from refusal
    return _write_copy(earlier, answer, sorted({slot.advertiser.name for slot in gone}), by)


@transaction.atomic
def _write_copy(earlier: Schedule, answer: Answer, left_out: list[str], by: User | None) -> Schedule:
    channel, origin = earlier.channel.lock(), f"A copy of version {earlier.version}."
    channel.refuse_if_archived()
    twins = channel.schedules.filter(date=earlier.date, status=Status.DRAFT, note__startswith=origin, edits=1)
    twins.update(status=Status.DISCARDED)
    draft = new_version(channel, earlier.date, by, method=earlier.method, edits=1, note=origin)
    if left_out:
        draft.note += f" Left out, for having no request on this day any more: {', '.join(left_out)}."
    write_draft(draft, answer)
    change_log.note(f"Copied version {earlier.version} to {draft}.", channel)
    return draft


def _audited(brief: Brief, slots: list[Slot], ceiling: float) -> Answer:
    settled = {
        (name, span) for name, own in brief.previous.items() for span in own if span[0] < brief.settled_until
    }
    if settled != {(s.advertiser.name, (s.start, s.end)) for s in slots if s.start < brief.settled_until}:
        raise Refused("It would change slots that have aired or are about to.")
    carried = {(name, span) for name, own in brief.carried.items() for span in own}
    judged = by_name(s for s in slots if (s.advertiser.name, (s.start, s.end)) not in carried)
    verdict = audit(brief.problem, judged)
    if faults := broken_rules(verdict.broken, brief.inputs.day):
        raise Refused(faults)
    score = verdict.measures.nash / ceiling if ceiling else 0
    findings = verdict.to_dict() | {"ceiling": ceiling, "score": score, "note": ""}
    return build_answer(brief, judged, findings)
