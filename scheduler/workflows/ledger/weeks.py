"""How many spots a week should hold: what was ordered, with make-goods, and within the station's limits."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from math import ceil
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet

from scheduler.clock import monday_of
from scheduler.errors import Refused
from scheduler.habits import dated
from scheduler.models import Channel, Debt, Party, Request, Schedule, Slot, Status
from scheduler.wording import spots_in_words
from scheduler.workflows.ledger.posting import close
from scheduler.workflows.ledger.spots import make_goods
from scheduler.workflows.ledger.tallies import Placed, Tally, tallies, versions
from scheduler.workflows.station.day_inputs import inputs_for


class Excess(Refused):
    pass


def week_of(channel: Channel, on: date, **options: Any) -> list[Tally]:
    """The requests that run in the week of this day. The options are those of `tallies`."""
    close(channel)
    week = tallies(channel, on, **options)
    _hold_to_limits(channel, week)
    _add_make_goods(channel, week)
    return [tally for tally in week if tally.parts]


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


def not_in_drafts(channel: Channel, debts: Iterable[Debt], apart_from: date | None = None) -> list[Debt]:
    """Those that no draft which is up to date would make good. One week's drafts can be left out."""
    left = list(debts)
    waiting = channel.schedules.filter(status=Status.DRAFT, date__gte=channel.clock.today())
    dates = sorted({on for on in waiting.values_list("date", flat=True) if monday_of(on) != apart_from})
    if left and dates:
        inputs, owed = inputs_for(channel, dates), {debt.request.advertiser_id for debt in left}
        drafts = [
            d for on, d in versions(channel, dates)[1].items() if d.fingerprint == inputs[on].fingerprint
        ]
        for tally in tallies(channel, dates[0], dates[-1], advertisers=owed, instead=drafts):
            added = tally.spots - max(tally.ordered, len(tally.counted(tally.approved)))
            _take(left, tally.request, tally.terms.min_length, added if tally.terms.promised else 0)
    return left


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
    for tally, named in _named(tallies(channel, on)).items():
        slots = tally.counted(tally.approved)
        spare = len(slots) - tally.ordered if tally.promised else 0
        kept = [slot for place, slot in enumerate(named) if slot.has_begun or place < spare]
        lapsed = [slot.pk for slot in tally.approved if slot.makes_good_id and slot not in kept]
        Slot.objects.filter(pk__in=lapsed).update(makes_good=None)
        if spare > len(kept):
            debts = list(open_debts(channel).filter(request__advertiser=tally.request.advertiser_id))
            unnamed = _extra_first(tally, [slot for slot in slots if slot not in kept])
            for slot in unnamed[: spare - len(kept)]:
                for debt in _take(debts, tally.request, slot.length, 1):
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


def _add_make_goods(channel: Channel, week: Sequence[Tally]) -> None:
    """A week carries at most half as many spots again, unless the request's run ends in it."""
    for tally, named in _named(week).items():
        tally.make_goods = len(named)
    takers = [t for t in week if t.terms.promised and t.has_days_to_come and not t.request.off_from]
    if not takers:
        return
    owed = open_debts(channel).filter(request__advertiser__in={t.request.advertiser_id for t in takers})
    debts = not_in_drafts(channel, owed, apart_from=week[0].monday)
    own = Counter(debt.request_id for debt in debts)
    for only_its_own in (True, False) if debts else ():
        for tally in takers:
            is_ending = tally.request.last_day <= tally.sunday
            room = len(debts) if is_ending else ceil(tally.ordered / 2) - tally.make_goods
            count = min(room, own[tally.request.pk]) if only_its_own else room
            taken = _take(debts, tally.request, tally.terms.min_length, count)
            tally.make_goods += len(taken)
            tally.takes_debts |= bool(taken)


def _hold_to_limits(channel: Channel, week: Sequence[Tally]) -> None:
    """What has aired counts against the station's weekly limit, whatever has become of its request."""
    by_advertiser = defaultdict(list)
    for tally in week:
        if tally.ordered_days and not tally.promised:
            by_advertiser[tally.request.advertiser_id].append(tally)
    for advertiser_id, own in by_advertiser.items():
        aired = {tally: sum(slot.has_begun for slot in tally.approved) for tally in own}
        if len(own) < 2 or not any(aired.values()):
            continue
        limited = channel.requests.filter(advertiser=advertiser_id, promised=False)
        if limit := limited.station_limit("spots_per_week", week[0].today, week[0].sunday):
            running = [tally for tally in own if tally.has_days_to_come]
            room = max(limit, sum(t.terms.spots_per_week or 0 for t in running)) - sum(aired.values())
            for tally in running:
                wanted = max(0, tally.ordered - aired[tally])
                tally.withheld, room = max(0, wanted - max(0, room)), room - wanted


def refuse_excess(drafts: Sequence[Schedule], only: Party | None = None) -> None:
    """Refuse drafts of one channel that, if approved together, would give a request more than its number.

    With `only`, it is about a spot just added to that campaign by hand, and other days' drafts count too.
    """
    advice = (
        "Remove one of its other spots first, or raise the order."
        if only
        else "If this week's other drafts give it fewer, approve them together. Otherwise plan the day again."
    )
    for monday in {monday_of(draft.date) for draft in drafts if draft.uncut}:
        own = [draft for draft in drafts if monday_of(draft.date) == monday]
        for tally in week_of(drafts[0].channel, monday, with_drafts=bool(only), instead=own):
            number, party = tally.number, tally.request.party
            before = len(tally.counted(tally.approved))
            if number is not None and tally.spots > max(number, before) and only in (None, party):
                raise Excess(
                    f"{party} would have {spots_in_words(tally.spots)} in the week from {dated(monday)}, "
                    f"and its order is for {number}. {advice}"
                )
