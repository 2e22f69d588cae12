"""How many spots a week should hold: what was ordered, with make-goods, and within the station's limits."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from math import ceil
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet

from scheduler.clock import monday_of
from scheduler.errors import Refused
from scheduler.habits import dated
from scheduler.models import Channel, Debt, Party, Schedule, Slot, Status
from scheduler.wording import spots_in_words
from scheduler.workflows.ledger.posting import close
from scheduler.workflows.ledger.spots import make_goods
from scheduler.workflows.ledger.tallies import Tally, tallies


class Excess(Refused):
    pass


def week_of(channel: Channel, on: date, **options: Any) -> list[Tally]:
    """The requests that run in the week of this day. The options are those of `tallies`."""
    close(channel)
    week = tallies(channel, on, **options)
    _hold_to_limits(channel, week)
    _add_make_goods(channel, week)
    return [tally for tally in week if tally.parts]


def open_debts(leaving_out: Q | None = None) -> QuerySet[Debt]:
    """Those that nothing answers for. `leaving_out` selects make-goods that do not count."""
    answers = make_goods().exclude(leaving_out or Q()).filter(makes_good=OuterRef("pk"))
    return Debt.objects.filter(~Exists(answers), stands=True, settlement=None)


def in_drafts(channel: Channel, debts: Iterable[Debt], apart_from: date | None = None) -> Counter[Any]:
    """By advertiser and length, the make-goods that drafts would add, apart from those of one week."""
    found, owed = Counter[Any](), {debt.request.advertiser_id for debt in debts}
    drafts = channel.schedules.filter(status=Status.DRAFT, date__gte=channel.clock.today())
    for monday in set(map(monday_of, drafts.values_list("date", flat=True))) - {apart_from} if owed else ():
        for tally in tallies(channel, monday, advertisers=owed, with_drafts=True):
            if tally.promised:
                added = tally.spots - max(tally.ordered, len(tally.counted(tally.approved)))
                found[tally.request.advertiser_id, tally.request.min_length] += max(0, added)
    return found


def name_make_goods(channel: Channel, on: date) -> None:
    """After an approval, the last slots that the week holds beyond its order answer for the oldest debts."""
    if not Debt.objects.filter(request__channel=channel).exists():
        return
    week = tallies(channel, on)
    debts = _add_make_goods(channel, week)
    for tally in week:
        coming = [slot for slot in tally.counted(tally.approved) if not slot.has_begun]
        ordinary = [
            slot for slot in tally.counted(tally.approved) if not (slot.has_begun and slot.makes_good_id)
        ]
        count = min(len(coming), len(ordinary) - tally.ordered, len(debts.get(tally, ())))
        names = {coming[place - count].pk: debts[tally][place].pk for place in range(count)}
        for slot in coming:
            if slot.makes_good_id != names.get(slot.pk):
                Slot.objects.filter(pk=slot.pk).update(makes_good=names.get(slot.pk))


def _add_make_goods(channel: Channel, week: Sequence[Tally]) -> Mapping[Tally, list[Debt]]:
    """Returns the debts that each request's coming slots may answer for."""
    for tally in week:
        tally.make_goods = sum(slot.has_begun and bool(slot.makes_good_id) for slot in tally.approved)
    takers, found = defaultdict(list), defaultdict[Tally, list[Debt]](list)
    for tally in week:
        if tally.request.promised and tally.has_days_to_come and not tally.request.off_from:
            takers[tally.request.advertiser_id, tally.request.min_length].append(tally)
    if not takers:
        return found
    monday, sunday, today = week[0].monday, week[0].sunday, week[0].today
    is_later = Q(schedule__date__gt=today)
    is_coming = is_later | Q(schedule__date=today, start__gt=channel.clock.day(today).seconds_gone())
    unanswered = open_debts(leaving_out=is_coming & Q(schedule__date__range=(monday, sunday)))
    owed = unanswered.filter(request__channel=channel, date__lte=sunday).select_related("request")
    owed = owed.filter(request__advertiser__in={advertiser_id for advertiser_id, _ in takers})
    debts = [debt for debt in owed if (debt.request.advertiser_id, debt.length) in takers]
    elsewhere = in_drafts(channel, debts, apart_from=monday)
    for debt in debts:
        if elsewhere[key := (debt.request.advertiser_id, debt.length)]:
            elsewhere[key] -= 1
        elif free := [tally for tally in takers[key] if _has_room(tally)]:
            own = debt.request
            tally = max(free, key=lambda t: (t.request.pk == own.pk, t.request.order_id == own.order_id))
            tally.make_goods += 1
            found[tally].append(debt)
    return found


def _has_room(tally: Tally) -> bool:
    """A week carries at most half as many spots again, unless the request's run ends in it."""
    return tally.request.last_day <= tally.sunday or tally.make_goods < ceil(tally.ordered / 2)


def _hold_to_limits(channel: Channel, week: Sequence[Tally]) -> None:
    """What has aired for requests that were withdrawn or ended counts against the station's weekly limit."""
    used, running = Counter[int](), defaultdict(list)
    for tally in week:
        if tally.ordered_days and not tally.promised:
            if tally.has_days_to_come:
                running[tally.request.advertiser_id].append(tally)
            else:
                used[tally.request.advertiser_id] += sum(slot.has_begun for slot in tally.approved)
    for advertiser_id in running.keys() & +used:
        limited = channel.requests.filter(advertiser=advertiser_id, promised=False)
        if limit := limited.station_limit("spots_per_week", week[0].today, week[0].sunday):
            room = max(limit, sum(t.request.spots_per_week or 0 for t in running[advertiser_id]))
            room -= used[advertiser_id]
            for tally in running[advertiser_id]:
                tally.withheld = max(0, tally.ordered - max(0, room))
                room -= tally.ordered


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
