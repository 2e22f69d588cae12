"""How many owed spots a week takes on, and which of its slots then answers for which debt."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date
from math import ceil

from django.db.models import Exists, OuterRef, QuerySet

from scheduler.clock import monday_of
from scheduler.models import Channel, Debt, Request, Slot, Status
from scheduler.workflows.ledger.ordered_vs_placed import tallies, versions_between
from scheduler.workflows.ledger.progress_of_totals import add_progress
from scheduler.workflows.ledger.request_week import Placed, Tally
from scheduler.workflows.ledger.spot_fates import make_goods
from scheduler.workflows.station.day_inputs import inputs_for


def open_debts(channel: Channel) -> QuerySet[Debt]:
    """Those that nothing answers for, the oldest first."""
    is_made_good = Exists(make_goods().filter(makes_good=OuterRef("pk")))
    return _unsettled().filter(~is_made_good, request__channel=channel).select_related("request")


def _unsettled() -> QuerySet[Debt]:
    return Debt.objects.filter(stands=True, settlement=None)


def _take(debts: list[Debt], request: Request, length: int, count: int) -> list[Debt]:
    """Remove and return debts for a request's spots to answer: its own, its order's, or its advertiser's."""
    own = [d for d in debts if (d.request.advertiser_id, d.length) == (request.advertiser_id, length)]
    own.sort(key=lambda debt: (debt.request_id != request.pk, debt.request.order_id != request.order_id))
    taken = own[: max(0, count)]
    debts[:] = [debt for debt in debts if debt not in taken]
    return taken


def not_in_drafts(channel: Channel, debts: Iterable[Debt]) -> list[Debt]:
    """Those that no draft which is up to date would make good."""
    left = list(debts)
    _take_for_drafts(channel, left)
    return left


def _take_for_drafts(channel: Channel, debts: list[Debt], apart_from: date | None = None) -> Counter[int]:
    """Remove the debts that drafts would make good, one week's aside. Returns how many each request takes."""
    taken, today = Counter[int](), channel.clock.today()
    if not debts:
        return taken
    waiting = channel.schedules.filter(status=Status.DRAFT, date__gte=today)
    dates = sorted({on for on in waiting.values_list("date", flat=True) if monday_of(on) != apart_from})
    if not dates:
        return taken
    inputs, owed = inputs_for(channel, dates), {debt.request.advertiser_id for debt in debts}
    newest = versions_between(channel, dates[0], dates[-1])[1]
    drafts = [d for on, d in newest.items() if on in inputs and inputs[on].is_basis_of(d)]
    weeks = tallies(channel, dates[0], dates[-1], advertisers=owed, instead=drafts)
    add_progress(channel, weeks, instead=drafts)
    for tally in (tally for tally in weeks if tally.terms.promised and tally.drafted):
        named = sum(bool(slot.makes_good_id) for slot in tally.approved)
        added = tally.spare(tally.slots) - named
        taken[tally.request.pk] += len(_take(debts, tally.request, tally.terms.min_length, added))
    return taken


def _named(week: Sequence[Tally]) -> dict[Tally, list[Placed]]:
    """The approved make-goods. One that is still to come lapses if its spot is owed no more."""
    keys = {slot.makes_good_id for tally in week for slot in tally.approved if slot.makes_good_id}
    owed = set(_unsettled().filter(pk__in=keys).values_list("pk", flat=True))
    named = {tally: [slot for slot in tally.counted(tally.approved) if slot.makes_good_id] for tally in week}
    return {t: [s for s in own if s.has_begun or s.makes_good_id in owed] for t, own in named.items()}


def name_make_goods(channel: Channel, on: date) -> None:
    """After an approval, each slot that the week holds beyond its order answers for a debt."""
    if not Debt.objects.filter(request__channel=channel).exists():
        return
    add_progress(channel, week := tallies(channel, on))
    add_make_goods(channel, week, with_drafts=False)
    allotted = {debt for tally in week for debt in tally.debts}
    for tally, named in _named(week).items():
        kept, unnamed = [], []
        for pool in tally.pools(tally.counted(tally.approved)):
            spare = tally.spare_in(pool) if tally.promised else 0
            if tally.progress:  # it may only be ahead of its pace, and must not take another line's debts
                spare = min(spare, tally.make_goods)
            own = [slot for slot in named if slot in pool.slots]
            kept += (own := [slot for place, slot in enumerate(own) if slot.has_begun or place < spare])
            if spare > len(own):
                unnamed += _extra_first(tally, [s for s in pool.slots if s not in own])[: spare - len(own)]
        lapsed = [slot.pk for slot in tally.approved if slot.makes_good_id and slot not in kept]
        Slot.objects.filter(pk__in=lapsed).update(makes_good=None)
        if unnamed:
            _name(channel, tally, unnamed, allotted)


def _name(channel: Channel, tally: Tally, slots: Iterable[Placed], allotted: set[Debt]) -> None:
    """The debts that planning meant for another line are left to it."""
    debts = open_debts(channel).filter(request__advertiser=tally.request.advertiser_id)
    own, others = list(tally.debts), [debt for debt in debts if debt not in allotted]
    for slot in slots:
        for debt in _take(own, tally.request, slot.length, 1) or _take(others, tally.request, slot.length, 1):
            Slot.objects.filter(pk=slot.pk).update(makes_good=debt)


def _extra_first(tally: Tally, slots: Iterable[Placed]) -> list[Placed]:
    """Those that are still to come, beginning with any beyond what their own day ordered."""
    left, ranked = Counter[date](), []
    for day in tally.ordered_days:
        left[day.date] += day.spots
    for slot in slots:
        left[slot.date] -= 1
        ranked.append((left[slot.date] >= 0, slot))
    return [slot for _, slot in sorted(ranked) if not slot.has_begun]


def add_make_goods(channel: Channel, week: Sequence[Tally], with_drafts: bool) -> None:
    """A week carries at most half as many spots again, unless the request's run ends in it."""
    for tally, named in _named(week).items():
        tally.make_goods = len(named)
    takers = [t for t in week if t.terms.promised and t.has_days_to_come and not t.request.off_from]
    if not takers:
        return
    owed = open_debts(channel).filter(request__advertiser__in={t.request.advertiser_id for t in takers})
    drafted = _take_for_drafts(channel, debts := list(owed), apart_from=week[0].monday)
    for tally in takers if with_drafts else ():
        if tally.progress:  # a draft does not yet say which of its slots are make-goods
            tally.progress.placed_elsewhere -= drafted[tally.request.pk]
    own = Counter(debt.request_id for debt in debts)
    for only_its_own in (True, False) if debts else ():
        for tally in takers:
            is_ending = tally.request.last_day <= tally.sunday
            catching_up = max(0, tally.due - tally.ordered)
            room = len(debts) if is_ending else ceil(tally.ordered / 2) - tally.make_goods - catching_up
            count = min(room, own[tally.request.pk]) if only_its_own else room
            taken = _take(debts, tally.request, tally.terms.min_length, count)
            tally.make_goods += len(taken)
            tally.debts += taken
