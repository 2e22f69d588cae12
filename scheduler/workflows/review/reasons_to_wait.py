"""Why a draft should be seen by a person before it goes on air."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from django.db.models import Count, F

from scheduler.clock import monday_of
from scheduler.models import Channel, Method, Schedule, Share, Slot, Status
from scheduler.wording import a_few, counted
from scheduler.workflows.advertising.empty_slots import Lack
from scheduler.workflows.ledger.weeks import still_missed, week_of
from scheduler.workflows.review import lost_edits

MOST_NAMED = 3
MOVES_SPOTS = "It moves promised spots to a day that waits."


def reasons(
    channel: Channel, drafts: Sequence[Schedule], lacks: Mapping[Schedule, Sequence[Lack]]
) -> dict[Schedule, list[str]]:
    """For those of one channel's drafts that need judgement."""
    found: dict[Schedule, list[str]] = defaultdict(list)
    if not drafts:
        return {}
    by_key, named = {draft.pk: draft for draft in drafts}, defaultdict(list)
    below = Share.objects.filter(airtime__lt=F("minimum"), promised=False, schedule__in=drafts)
    for what, shares in (
        ("A promise is cut", still_missed(channel, drafts)),
        ("A guaranteed minimum is missed", list(below.select_related("advertiser").order_by("name"))),
    ):
        for share in shares:
            named[by_key[share.schedule_id], what].append(str(share.party))
    for (draft, what), names in named.items():
        found[draft].append(f"{what}: {a_few(names, MOST_NAMED)}.")
    for draft, warning in lost_edits.undone_by(drafts).items():
        found[draft].append(warning)
    others = channel.schedules.filter(date__in=[draft.date for draft in drafts])
    once_approved = set(others.filter(status=Status.SUPERSEDED).values_list("date", flat=True))
    taken_back = once_approved - set(others.approved().values_list("date", flat=True))
    compared = set(
        others.filter(status=Status.DRAFT).exclude(method=Method.BEST).values_list("date", flat=True)
    )
    for draft in drafts:
        if slots := sum(lack.slots for lack in lacks.get(draft, ())):
            found[draft].append(f"There is no advertisement for {counted(slots, 'slot')}.")
        if draft.date in taken_back:
            found[draft].append("The day's approval was taken back.")
        elif draft.edits or draft.date in compared:
            found[draft].append("Somebody is working on it.")
    for draft in _leaving_for_other_weeks(channel, drafts, waiting=set(found)):
        found[draft].append(MOVES_SPOTS)
    _hold_together(channel, drafts, found)
    return dict(found)


def _hold_together(channel: Channel, drafts: Sequence[Schedule], found: dict[Schedule, list[str]]) -> None:
    """Promised spots may have moved to a day that waits. The days that they left then wait too."""
    for monday in {monday_of(draft.date) for draft in found}:
        free = [draft for draft in drafts if monday_of(draft.date) == monday and draft not in found]
        if not free:
            continue
        losing = set()
        for tally in week_of(channel, monday, instead=free):
            if tally.promised and tally.spots < min(tally.due, len(tally.counted(tally.approved))):
                losing |= {slot.date for slot in tally.approved}
        for draft in free:
            if draft.date in losing:
                found[draft].append(MOVES_SPOTS)


def _leaving_for_other_weeks(
    channel: Channel, drafts: Sequence[Schedule], waiting: set[Schedule]
) -> set[Schedule]:
    """The spots of a number in all can move to a waiting day in any week."""
    if not waiting:
        return set()
    by_date = {draft.date: draft for draft in drafts}
    approved = channel.schedules.approved().filter(date__in=by_date).values_list("pk", flat=True)
    slots = Slot.objects.filter(request__promised=True, request__spots_in_all__isnull=False).order_by()
    gains: dict[int, Counter[Schedule]] = defaultdict(Counter)
    for sign, versions in ((1, [draft.pk for draft in drafts]), (-1, list(approved))):
        rows = slots.filter(schedule__in=versions).values_list("request", "schedule__date")
        for request_id, on, count in rows.annotate(Count("pk")):
            gains[request_id][by_date[on]] += sign * count
    losing = set()
    for own in gains.values():
        free = own.keys() - waiting
        if sum(own[draft] for draft in free) < 0 < sum(own[draft] for draft in waiting):
            losing |= {draft for draft in free if own[draft] < 0}
    return losing
