"""Deciding on a draft, and taking an approval back."""

from collections.abc import Iterable
from datetime import date

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from scheduler.display_style import dated
from scheduler.errors import Refused
from scheduler.models import Channel, Play, Schedule, Share, Slot, Status, User
from scheduler.models.people import LINE_KEY
from scheduler.models.schedules import UNDECIDED, Approval
from scheduler.workflows import change_log
from scheduler.workflows.advertising.rotation import Library, assign
from scheduler.workflows.ledger import posting
from scheduler.workflows.ledger.excess import Excess, refuse_excess
from scheduler.workflows.ledger.make_goods import name_make_goods
from scheduler.workflows.planning import out_of_date
from scheduler.workflows.planning.queueing import draft_like, drop
from scheduler.workflows.publishing import notices
from scheduler.workflows.publishing.calendars import publish, published
from scheduler.workflows.publishing.notices import Difference, differences
from scheduler.workflows.saving import bulk

_TAKEN_BACK = "The station has taken back its approval of this day. You will hear when it is approved again."
EDITED_MEANWHILE = (
    "The draft has been edited since you opened this page, so nothing was changed. "
    "Check the draft as it is now, then try again."
)

_CARRIED = ["advertisement_id", "rotation", "cart", "request_id", "makes_good_id"]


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
    draft: Schedule,
    by: User | None = None,
    seen_edits: int | None = None,
    acknowledged: bool = False,
    how: Approval = Approval.BY_HAND,
) -> None:
    """Put a draft on air and discard the day's others. Of two approvals at once, the second is refused."""
    _check(draft, seen_edits, acknowledged)
    refuse_excess([draft])
    _approve(draft, by, acknowledged, how)


def approve_all(
    drafts: Iterable[Schedule], by: User | None = None, how: Approval = Approval.BY_HAND
) -> dict[Schedule, str]:
    """Approve those that can be, as they were loaded, and say why each of the others cannot.

    Each day is a transaction of its own, so that other people's changes can come in between. But where
    an order's spots have moved between days, those days go on air together.
    """
    refusals, linked = {}, []
    for draft in drafts:
        try:
            approve(draft, by, draft.edits, how=how)
        except Excess:
            linked.append(draft)
        except Refused as refusal:
            refusals[draft] = str(refusal)
    try:
        with transaction.atomic():
            for draft in linked:
                _check(draft, draft.edits, acknowledged=False)
            refuse_excess(linked)
            for draft in linked:
                _approve(draft, by, acknowledged=False, how=how)
    except Refused as refusal:
        refusals |= dict.fromkeys(linked, str(refusal))
    return refusals


def _check(draft: Schedule, seen_edits: int | None, acknowledged: bool) -> None:
    lock_draft(draft, seen_edits)
    if draft.edits and draft.audit["measures"]["below_floor"] and not acknowledged:
        raise Refused(
            "This draft was edited by hand, and gives an advertiser less than its guaranteed minimum. "
            "To approve it anyway, open the draft and tick the box beside Approve."
        )


def _approve(draft: Schedule, by: User | None, acknowledged: bool, how: Approval) -> None:
    draft.approval = how
    put_on_air(draft, by)
    words = {
        Approval.BY_HAND: ", accepting that a guaranteed minimum is missed" if acknowledged else "",
        Approval.AUTOMATIC: " automatically",
        Approval.LAST_CALL: " automatically although it needed judgement, as the day was about to begin",
    }
    change_log.note(f"Approved {draft}{words[how]}.", draft.channel)


def put_on_air(draft: Schedule, by: User | None, cause: str = "") -> None:
    """The caller holds the channel's lock, and has decided that the draft may air."""
    versions = draft.channel.schedules.filter(date=draft.date).exclude(pk=draft.pk)
    before = _coming(draft).filter(schedule__in=versions.approved())
    after = _coming(draft).filter(schedule=draft)
    replaced, news = versions.approved().for_lists().first(), differences(before, after)
    if draft.channel.plan_ahead and not versions.having([Status.APPROVED, Status.SUPERSEDED]).exists():
        news = _first_on_air(draft, news)
    notices.record(draft, news, cause)
    versions.approved().update(status=Status.SUPERSEDED)
    drop(versions.having(UNDECIDED), f"Version {draft.version} was approved instead{_by(by)}.")
    draft.status, draft.approved_at, draft.approved_by = Status.APPROVED, timezone.now(), by
    draft.save(update_fields=["status", "approved_at", "approved_by", "approval"])
    carry_over(replaced, draft)
    posting.post(draft.channel, draft.date)
    name_make_goods(draft.channel, draft.date)
    publish(draft)


def _first_on_air(draft: Schedule, news: list[Difference]) -> list[Difference]:
    """Planning ahead adds a day every day. That is news only to a request that has had no slot yet."""
    heard = draft.shares.filter(airtime__gt=0)
    earlier = Share.objects.filter(
        request=OuterRef("request"), airtime__gt=0, schedule__status=Status.APPROVED
    )
    new = set(heard.filter(~Exists(earlier)).values_list(*LINE_KEY))
    return [difference for difference in news if difference.party.key in new]


def _coming(schedule: Schedule) -> QuerySet[Slot]:
    """Slots that are already in the past are no news to anyone."""
    return Slot.objects.filter(end__gt=schedule.day.seconds_gone()).select_related("advertiser")


@transaction.atomic
def unapprove(schedule: Schedule, by: User | None = None) -> Schedule:
    """Take a day that has not begun out of the feeds and the exports. Returns a new draft with its slots."""
    channel = schedule.channel.lock()
    channel.refuse_if_archived()
    schedule.refresh_from_db()
    if schedule.status != Status.APPROVED:
        raise Refused(f"{schedule} is not approved.")
    if schedule.day.seconds_gone() >= 0:
        raise Refused(
            f"{dated(schedule.date)} has begun, so its approval cannot be taken back. "
            "Block out the rest of the day, or plan it again."
        )
    notices.record(schedule, differences(_coming(schedule).filter(schedule=schedule), []), _TAKEN_BACK)
    published(schedule).delete()
    Play.objects.filter(slot__schedule=schedule).delete()
    schedule.status, schedule.note = Status.SUPERSEDED, f"Its approval was taken back{_by(by)}."
    schedule.save(update_fields=["status", "note"])
    posting.post(channel, schedule.date)
    change_log.note(f"Took back the approval of {schedule}.", channel)
    note = f"From version {schedule.version}, whose approval was taken back."
    return draft_like(schedule, by, list(schedule.slots.all()), list(schedule.shares.all()), note=note)


@transaction.atomic
def unapprove_all(channel: Channel, first: date, last: date, by: User | None = None) -> list[Schedule]:
    """All of those days that are approved, or none."""
    channel.lock()
    if not (approved := list(channel.schedules.approved().filter(date__range=(first, last)))):
        span = dated(first) if first == last else f"{dated(first)} to {dated(last)}"
        raise Refused(f"{channel} has no approved schedule for {span}.")
    return [unapprove(version, by) for version in approved]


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


def carry_over(replaced: Schedule | None, new: Schedule) -> None:
    """Slots that stay keep their request, advertisement and outcome. The others get an advertisement."""
    library = Library()
    known = Q(rotation__isnull=False) | Q(cart__isnull=False) | Q(play__isnull=False)
    known |= Q(makes_good__isnull=False) | Q(start__lte=new.day.seconds_gone())
    old = {s.row: s for s in replaced.slots.filter(known).select_related("play")} if replaced else {}
    if not old and not library and not new.slots.exclude(rotation=None).exists():
        return
    slots, plays, settled = list(new.slots.all()), [], set()
    for slot in slots:
        if before := old.get(slot.row):
            for name in _CARRIED:
                setattr(slot, name, getattr(before, name))
            if play := before.known_play:
                play.slot = slot
                plays.append(play)
                settled.add(slot)
    bulk.updating(Slot, (slot for slot in slots if slot.row in old), _CARRIED)()
    bulk.updating(Play, plays, ["slot_id"])()
    if replaced:
        Play.objects.filter(slot__schedule=replaced).delete()
        settled |= {slot for slot in slots if slot.start <= new.day.seconds_gone()}
    assign(new, (slot for slot in slots if slot not in settled), library)
