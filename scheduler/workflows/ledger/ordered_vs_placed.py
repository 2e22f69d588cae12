"""Ordered against placed, for each request and week.

What a past day ordered is read from its stored rows, so no change reaches it. What today and later days
order follows from the request's terms.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date

from django.db.models import F
from django.utils import timezone

from scheduler.clock import dates_from, monday_of
from scheduler.models import Channel, OrderedDay, Party, Period, Request, Schedule, Slot, Status
from scheduler.models.people import LINE_KEY
from scheduler.workflows.ledger.pace import paces_of
from scheduler.workflows.ledger.request_week import Placed, Tally
from scheduler.workflows.ledger.week_parts import parts_in
from scheduler.workflows.station.airings import Airing, airings_in, programmes_during
from scheduler.workflows.station.day_inputs import Asked, asked_of

Versions = tuple[dict[date, Schedule], dict[date, Schedule]]


def versions_between(channel: Channel, first: date, last: date) -> Versions:
    """Each day's approved version, and its newest draft unless that was still waiting as the day ended."""
    approved, drafts, now = {}, dict[date, Schedule](), timezone.now()
    in_use = channel.schedules.having([Status.APPROVED, Status.DRAFT]).filter(date__range=(first, last))
    for schedule in in_use.for_lists():
        if schedule.status == Status.APPROVED:
            approved[schedule.date] = schedule
        elif not schedule.created_at < schedule.day.end <= now:
            drafts.setdefault(schedule.date, schedule)
    return approved, drafts


def tallies(
    channel: Channel,
    first: date,
    last: date | None = None,
    *,
    advertisers: Iterable[int] | None = None,
    asked: Sequence[Asked] | None = None,
    with_drafts: bool = False,
    instead: Iterable[Schedule] = (),
    only_promises: bool = False,
) -> list[Tally]:
    """For the whole weeks that hold these days, or the one that holds `first`.

    Without `advertisers`, slots are counted only for those that order a number of spots. `asked` stands in
    for the stored requests, and `instead` are versions to count for their days, whatever their status.
    `only_promises` spares counting the slots of all other requests.
    """
    dates = dates_from(monday_of(first), (monday_of(last or first) - monday_of(first)).days + 7)
    if asked is None:
        whose = _with_numbers(channel) if advertisers is None else advertisers
        if advertisers is None and not whose:
            return []
        asked = asked_of(channel, dates, whose)
    rows = OrderedDay.objects.filter(request__channel=channel, date__range=(dates[0], dates[-1]))
    if advertisers is not None:
        rows = rows.filter(request__advertiser__in=advertisers)
    running = [] if channel.archived else asked
    found = list(_ordered(channel, dates[::7], running, rows.order_by("date", "pk")))
    counted = [tally for tally in found if advertisers is not None or tally.ordered_days]
    if counted := [tally for tally in counted if tally.promised or not only_promises]:
        approved, drafts = versions_between(channel, dates[0], dates[-1])
        shown = approved | (drafts if with_drafts else {}) | {version.date: version for version in instead}
        _place(channel, counted, approved, shown)
    return found


def _with_numbers(channel: Channel) -> Iterable[int]:
    """The advertisers that order a number of spots."""
    found = channel.requests.numbered().order_by().values_list("advertiser", flat=True).distinct()
    return list(found) if len(found) < 500 else found  # a short list is quicker than a subquery


def _ordered(
    channel: Channel, mondays: Sequence[date], asked: Sequence[Asked], rows: Iterable[OrderedDay]
) -> Iterator[Tally]:
    today, stored = channel.clock.today(), defaultdict(list)
    booked_until = Channel.objects.values_list("booked_until", flat=True).get(pk=channel.pk) or date.min
    requests = {request.key: request for request, _ in asked}
    for row in rows:
        stored[monday_of(row.date)].append(row)
    if ended := {row.request_id for week in stored.values() for row in week} - requests.keys():
        requests |= Request.objects.select_related("advertiser").in_bulk(ended)
    paces, airings = paces_of(channel, asked), dict[date, list[Airing]]()
    if any(window.programme for _, windows in asked for window in windows):
        days = [channel.clock.day(on) for on in dates_from(mondays[0], 7 * len(mondays))]
        programmes = programmes_during([channel.pk], days)
        airings = {day.date: airings_in(day, programmes) for day in days}
    for monday in mondays:
        week: dict[int, Tally] = {}
        booked = Counter[tuple[Party, date]]()
        for row in stored[monday]:
            tally = week.get(row.request_id) or Tally(requests[row.request_id], monday, today)
            week.setdefault(row.request_id, tally).ordered_days.append(row)
            booked[tally.request.party, row.date] += row.spots
        for part in parts_in(channel, monday, asked, paces, airings):
            key = part.request.key
            week.setdefault(key, Tally(requests[key], monday, today)).parts.append(part)
            week[key].pace = paces.get(key)
        for tally in week.values():
            _add_open_days(tally, min(booked_until, today), booked)
            yield tally


def _add_open_days(tally: Tally, booked_until: date, booked: Counter[tuple[Party, date]]) -> None:
    """Add what the days that are not booked order. A part then keeps only days on which it has a number.

    Days before a request was entered stay open until something of their week is booked.
    """
    booked_from = date.min if tally.ordered_days else tally.request.entered_on or tally.today
    for part in tally.parts:
        terms = part.request
        if not (period := terms.period):
            continue
        weekly, fields = terms.spots_per_week or 0, {"length": terms.min_length, "promised": terms.promised}
        room = max([weekly, *(day.weekly for day in tally.ordered_days)])  # other weekdays bring no more
        room -= sum(day.spots for day in tally.ordered_days if day.weekly)
        for on in sorted(on for on in {*part.counts_on, *part.spots} if not booked_from <= on < booked_until):
            if period == Period.RUN:  # its total must hold, whatever an earlier request of its line had today
                spots = part.spots.get(on, 0) - sum(day.spots for day in tally.ordered_days if day.date == on)
            else:
                spots = part.spots.get(on, 0) - booked[terms.party, on]
            spots = max(0, min(spots, room) if weekly else spots)
            room -= spots
            tally.ordered_days.append(
                OrderedDay(request_id=terms.pk, date=on, spots=spots, period=period, weekly=weekly, **fields)
            )
        part.counts_on &= {day.date for day in tally.ordered_days}
        part.days = [on for on in part.days if on in part.counts_on]


def _place(
    channel: Channel,
    found: Sequence[Tally],
    approved: Mapping[date, Schedule],
    shown: Mapping[date, Schedule],
) -> None:
    """A slot that has begun stays its request's. Any other is for the request that now asks for its day."""
    today, planned = found[0].today, frozenset(shown)
    now = today, channel.clock.day(today).seconds_gone()
    dates = {version.pk: version.date for version in (*approved.values(), *shown.values())}
    mondays = {on: monday_of(on) for on in dates.values()}
    by_week = {(tally.request.pk, tally.monday): tally for tally in found}
    by_day = {(t.request.line_key, on): t for t in found for on in t.counts_on}
    rows = Slot.objects.filter(schedule__in=dates).order_by("schedule__date", "start")
    if len(advertisers := {tally.request.advertiser_id for tally in found}) < 1000:
        rows = rows.filter(advertiser__in=advertisers)
    columns = ("schedule", "start", F("end") - F("start"), "pk", "request", "makes_good", "play__outcome")
    for version, start, length, pk, request_id, debt_id, outcome, *line in rows.values_list(
        *columns, *LINE_KEY
    ):
        on = dates[version]
        slot = Placed(on, start, length, pk, request_id, debt_id, outcome, (on, start) <= now)
        own, asking = by_week.get((request_id, mondays[on])), by_day.get((tuple(line), on))
        is_shown = shown[on].pk == version
        if asking and not slot.has_begun:
            own = asking
        elif asking and asking is not own and is_shown:
            asking.inherited.append(slot)
        if own and is_shown:
            own.slots.append(slot)
        if own and on in approved and approved[on].pk == version:
            own.approved.append(slot)
    for tally in found:
        tally.planned_days = planned
