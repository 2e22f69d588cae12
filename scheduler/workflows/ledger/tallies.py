"""Ordered against placed, for each request and week.

What a past day ordered is read from its stored rows, so no change reaches it. What today and later days
order follows from the request's terms.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import F
from django.utils import timezone

from scheduler.clock import dates_from, monday_of
from scheduler.models import Channel, OrderedDay, Party, Request, Schedule, Slot, Status
from scheduler.workflows.ledger.parts import Part, parts_in
from scheduler.workflows.station.day_inputs import Asked, asked_of


class Placed(NamedTuple):
    """As much of a slot as the ledger needs."""

    date: date
    start: int
    length: int
    pk: int
    request_id: int | None
    makes_good_id: int | None
    outcome: str | None
    has_begun: bool


@dataclass(eq=False)
class Tally:
    """One request in one week."""

    request: Request
    monday: date
    today: date
    parts: list[Part] = field(default_factory=list)
    """There are none if it has been withdrawn."""
    ordered_days: list[OrderedDay] = field(default_factory=list)
    """Those that are not stored can still change."""
    approved: list[Placed] = field(default_factory=list)
    slots: list[Placed] = field(default_factory=list)
    """In the versions that were asked for, which may be drafts."""
    inherited: list[Placed] = field(default_factory=list)
    """What has aired on its days for another request of its order."""
    planned_days: frozenset[date] = frozenset()
    make_goods: int = 0
    takes_debts: bool = False
    """Whether some of the make-goods are yet to be approved."""
    withheld: int = 0
    """So many of its spots would pass the station's limit."""

    @property
    def sunday(self) -> date:
        return self.monday + timedelta(days=6)

    @property
    def terms(self) -> Request:
        """The request as it is on the last day that it asks for. A change for a later week is not in it."""
        return next((part.request for part in reversed(self.parts) if part.days), self.request)

    @property
    def days(self) -> list[date]:
        return [on for part in self.parts for on in part.days]

    @property
    def counts_on(self) -> set[date]:
        return {on for part in self.parts for on in part.counts_on}

    @property
    def promised(self) -> bool:
        return any(day.promised for day in self.ordered_days)

    @property
    def ordered(self) -> int:
        return sum(day.spots for day in self.ordered_days)

    @property
    def number(self) -> int | None:
        """How many spots the week should hold, or None for as many as is fair."""
        is_numbered = self.parts and self.terms.spots_per_week
        return self.ordered + self.make_goods - self.withheld if is_numbered else None

    def counted(self, slots: Iterable[Placed]) -> list[Placed]:
        """Those that count towards its number. Days on which it had none do not."""
        dates = {day.date for day in self.ordered_days}
        return [slot for slot in slots if slot.date in dates]

    @property
    def spots(self) -> int:
        return len(self.slots if self.number is None else self.counted(self.slots))

    @property
    def seconds(self) -> int:
        return sum(slot.length for slot in self.slots)

    @property
    def drafted(self) -> int:
        return len(set(self.slots).difference(self.approved))

    @property
    def days_left(self) -> int:
        """Of the days that it asks for, how many are neither planned nor over."""
        return sum(on >= self.today and on not in self.planned_days for on in self.days)

    @property
    def lacking(self) -> int:
        return max(0, (self.number or 0) - self.spots)

    @property
    def is_short(self) -> bool:
        """Whether it lacks spots that no unplanned day can give."""
        return self.lacking > 0 and not self.days_left

    @property
    def has_days_to_come(self) -> bool:
        return any(on >= self.today for on in self.days)

    @property
    def has_ended(self) -> bool:
        """Whether the week or the request's run is over."""
        has_run_out = bool(self.request.withdrawn_at) or self.request.last_day < self.today
        return self.sunday < self.today or (has_run_out and not self.has_days_to_come)


def versions(channel: Channel, dates: Sequence[date]) -> tuple[dict[date, Schedule], dict[date, Schedule]]:
    """Each day's approved version, and its newest draft unless that was still waiting as the day ended."""
    approved, drafts, now = {}, dict[date, Schedule](), timezone.now()
    in_use = channel.schedules.having([Status.APPROVED, Status.DRAFT]).filter(date__in=dates)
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
    numbered = channel.requests.numbered().values_list("advertiser", flat=True)
    if asked is None:
        asked = asked_of(channel, dates, numbered if advertisers is None else advertisers)
    rows = OrderedDay.objects.filter(request__channel=channel, date__range=(dates[0], dates[-1]))
    if advertisers is not None:
        rows = rows.filter(request__advertiser__in=advertisers)
    running = [] if channel.archived else asked
    found = list(_ordered(channel, dates[::7], running, rows.order_by("date", "pk")))
    counted = [tally for tally in found if advertisers is not None or tally.ordered_days]
    if counted := [tally for tally in counted if tally.promised or not only_promises]:
        approved, drafts = versions(channel, dates)
        shown = approved | (drafts if with_drafts else {}) | {version.date: version for version in instead}
        _place(channel, counted, approved, shown)
    return found


def _ordered(
    channel: Channel, mondays: Sequence[date], asked: Sequence[Asked], rows: Iterable[OrderedDay]
) -> Iterator[Tally]:
    today, stored = channel.clock.today(), defaultdict(list)
    booked_until = Channel.objects.values_list("booked_until", flat=True).get(pk=channel.pk) or date.min
    requests = {key_of(request): request for request, _ in asked}
    for row in rows:
        stored[monday_of(row.date)].append(row)
    if ended := {row.request_id for week in stored.values() for row in week} - requests.keys():
        requests |= Request.objects.select_related("advertiser").in_bulk(ended)
    for monday in mondays:
        week: dict[int, Tally] = {}
        booked = Counter[tuple[Party, date]]()
        for row in stored[monday]:
            tally = week.get(row.request_id) or Tally(requests[row.request_id], monday, today)
            week.setdefault(row.request_id, tally).ordered_days.append(row)
            booked[tally.request.party, row.date] += row.spots
        for part in parts_in(channel, monday, asked):
            key = key_of(part.request)
            week.setdefault(key, Tally(requests[key], monday, today)).parts.append(part)
        for tally in week.values():
            _add_open_days(tally, min(booked_until, today), booked)
            yield tally


def key_of(request: Request) -> int:
    """It is the same for each of a request's sets of terms, and tells unsaved requests apart."""
    return request.pk or -id(request)


def _add_open_days(tally: Tally, booked_until: date, booked: Counter[tuple[Party, date]]) -> None:
    """Add what the days that are not booked order. A part then keeps only days on which it has a number.

    Days before a request was entered stay open until something of their week is booked.
    """
    booked_from = date.min if tally.ordered_days else tally.request.entered_on or tally.today
    for part in tally.parts:
        terms = part.request
        if not (weekly := terms.spots_per_week):
            continue
        most = max([weekly, *(day.weekly for day in tally.ordered_days)])  # other weekdays bring no more
        for on in sorted(on for on in part.counts_on if on < booked_from or on >= booked_until):
            spots = min(part.spots.get(on, 0) - booked[terms.party, on], most - tally.ordered)
            day = OrderedDay(request_id=terms.pk, date=on, spots=max(0, spots), weekly=weekly)
            day.length, day.promised = terms.min_length, terms.promised
            tally.ordered_days.append(day)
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
    by_day = {(t.request.advertiser_id, t.request.campaign, on): t for t in found for on in t.counts_on}
    rows = Slot.objects.filter(schedule__in=dates).order_by("schedule__date", "start")
    if len(advertisers := {tally.request.advertiser_id for tally in found}) < 1000:
        rows = rows.filter(advertiser__in=advertisers)
    for version, advertiser_id, campaign, start, length, pk, request_id, debt_id, outcome in rows.values_list(
        *("schedule", "advertiser", "campaign", "start", F("end") - F("start")),
        *("pk", "request", "makes_good", "play__outcome"),
    ):
        on = dates[version]
        slot = Placed(on, start, length, pk, request_id, debt_id, outcome, (on, start) <= now)
        own, asking = by_week.get((request_id, mondays[on])), by_day.get((advertiser_id, campaign, on))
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
