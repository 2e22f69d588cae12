"""What a channel's breaks, blocks and requests come to on each broadcast day."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from django.db.models import Q

import allocation
from allocation.intervals import Interval, intersect, merge, subtract, total
from scheduler.clock import ONE_DAY, BroadcastDay
from scheduler.models import Block, Break, Channel, EarlierTerms, Party, Request, Schedule, Window
from scheduler.models.channels import blocked_in
from scheduler.models.schedules import Entry
from scheduler.workflows.station.airings import Airing, airings_in, programmes_during
from scheduler.workflows.station.day_fingerprint import Basis

Asked = tuple[Request, Sequence[Window]]


class Blocking:
    """What blocked-out time leaves of a day's breaks and wanted time.

    A break that is wholly blocked goes. One that is partly blocked stays, but nobody wants that part.
    Cutting it would move its start, or make two breaks of one, and rules that count by break would change.
    """

    def __init__(self, breaks: Sequence[Interval] | None, blocked: Sequence[Interval]) -> None:
        self._blocked = blocked
        self.breaks = None if breaks is None else [span for span in breaks if subtract([span], blocked)]
        self._unwanted = blocked if self.breaks is None else intersect(self.breaks, blocked)

    def windows(self, windows: Sequence[Interval]) -> list[Interval]:
        """Empty if they are wholly blocked: such a request takes no part in the day."""
        return subtract(windows, self._unwanted) if subtract(windows, self._blocked) else []


@dataclass(frozen=True)
class DayRequest:
    """One line's one share of a day: the request whose limits hold, and its wanted time."""

    request: Request
    windows: list[Interval]
    partial: bool = False  # a second request reaches into this day, but asks for another length
    separation: int = 0  # seconds


@dataclass(frozen=True)
class DayInputs:
    day: BroadcastDay
    breaks: list[Interval] | None  # None offers the whole day
    requests: list[DayRequest]
    airings: list[Airing]
    blocks: list[Block]

    @property
    def breaks_or_whole_day(self) -> list[Interval]:
        """Unlike `offered`, these can hold time that is blocked out."""
        return [(0, self.day.length)] if self.breaks is None else self.breaks

    @cached_property
    def offered(self) -> list[Interval]:
        return subtract(self.breaks_or_whole_day, blocked_in(self.day, self.blocks))

    @property
    def needs_a_plan(self) -> bool:
        return bool(self.requests and self.offered)

    def terms(self, asked: DayRequest) -> Entry:
        """Those that are not the engine's defaults. Rules that count by break need breaks."""
        request, has_breaks = asked.request, self.breaks is not None
        terms = {
            "windows": asked.windows,
            "min_length": request.min_length,
            "whole_spots": request.whole_spots,
            "max_per_break": has_breaks and request.max_per_break,
            "max_total": request.max_total,
            "weight": request.advertiser.weight > 1 and request.advertiser.weight,
            "category": has_breaks and request.advertiser.category_key,
            "separation": asked.separation,
            "filler": request.filler,
        }
        return {name: value for name, value in terms.items() if value}

    def entry(self, asked: DayRequest, name: str, owner: str | None = None) -> allocation.Advertiser:
        return allocation.Advertiser(name=name, owner=owner, **self.terms(asked))

    @cached_property
    def basis(self) -> Basis:
        """It changes exactly when something that bears on the day does, which a new name does not."""
        lines = {}
        for asked in self.requests:
            number = {"order": asked.request.number_facts} if asked.request.number else {}
            lines[asked.request.party.key] = self.terms(asked) | number
        return Basis(self.day.clock, self.breaks_or_whole_day, lines)

    @cached_property
    def fingerprint(self) -> str:
        return self.basis.digest

    def is_basis_of(self, schedule: Schedule) -> bool:
        """Whether it was planned from these breaks, requests and rules. True while it has no result yet."""
        return schedule.fingerprint in ("", self.fingerprint)


def inputs_on(channel: Channel, on: date) -> DayInputs:
    return inputs_for(channel, [on])[on]


def asked_of(
    channel: Channel, dates: Sequence[date], advertisers: Iterable[int] | None = None
) -> list[Asked]:
    """The active requests that could reach into these days, each with its windows.

    One whose terms change on a later day is there once for each set of terms, the earliest first.
    """
    requests = channel.requests.active().overlapping(min(dates) - ONE_DAY, max(dates) + ONE_DAY)
    if advertisers is not None:
        requests = requests.filter(advertiser__in=advertisers)
    if not (found := list(requests.select_related("advertiser").order_by("advertiser_id", "pk"))):
        return []
    chosen = found if len(found) < 500 else requests  # a short list is quicker than a subquery
    windows, earlier, asked = defaultdict(list), defaultdict(list), list[Asked]()
    for window in Window.objects.filter(request__in=chosen):
        windows[window.request_id].append(window)
    for terms in EarlierTerms.objects.filter(
        request__in=chosen, until__gte=min(*dates, channel.clock.today())
    ):
        earlier[terms.request_id].append(terms)
    for request in found:
        for terms in earlier[request.pk]:
            asked.append(terms.applied_to(request))
            request.holds = terms.until + ONE_DAY, date.max
        asked.append((request, windows[request.pk]))
    return asked


def inputs_for(
    channel: Channel, dates: Sequence[date], asked: Sequence[Asked] | None = None
) -> dict[date, DayInputs]:
    """Any number of days, in the same few queries. `asked` stands in for the stored requests."""
    first, last = min(dates) - ONE_DAY, max(dates) + ONE_DAY
    breaks = defaultdict(list)
    for stored in channel.breaks.filter(Q(date=None) | Q(date__range=(first, last))):
        breaks[stored.date].append(stored)
    whole_day = (
        not breaks and Channel.objects.filter(pk=channel.pk, sells_whole_day=True, breaks=None).exists()
    )
    asked = asked_of(channel, dates) if asked is None else asked
    days = [channel.clock.day(on) for on in dates]
    programmes = programmes_during([channel.pk], days)
    blocks = list(channel.blocks.touching(first, last))
    inputs = {}
    for day in days:
        nearby = [b for on in (None, *day.calendar_dates) for b in breaks.get(on, [])]
        offered, airings = None if whole_day else time_on_offer(day, nearby), airings_in(day, programmes)
        requests = _day_requests(day, asked, airings)
        if not whole_day:
            requests = [_kept_apart(day_request, channel) for day_request in requests]
        if own := [block for block in blocks if block.parts_in(day)]:
            blocking = Blocking(offered, blocked_in(day, own))
            offered = blocking.breaks
            requests = [replace(r, windows=left) for r in requests if (left := blocking.windows(r.windows))]
        inputs[day.date] = DayInputs(day, offered, requests, airings, own)
    return inputs


def _kept_apart(day_request: DayRequest, channel: Channel) -> DayRequest:
    own = day_request.request.advertiser.separation
    minutes = channel.separation if own is None else own
    if minutes and day_request.request.whole_spots:
        return replace(day_request, separation=60 * minutes)
    return day_request


def time_on_offer(day: BroadcastDay, breaks: Sequence[Break]) -> list[Interval]:
    """The day's own breaks, and the end of any that began the day before."""
    before = day.clock.day(day.date - ONE_DAY)
    running_over = [
        (start - before.length, end - before.length) for start, end in _own_breaks(before, breaks)
    ]
    return intersect(merge(running_over + _own_breaks(day, breaks)), [(0, day.length)])


def _own_breaks(day: BroadcastDay, breaks: Sequence[Break]) -> list[Interval]:
    occurring = [(bool(b.date), (start, start + b.length)) for b in breaks for start in b.starts_in(day)]
    return [span for dated, span in occurring if dated] or [span for _, span in occurring]


def wanted_time(
    day: BroadcastDay, request: Request, windows: Sequence[Window], airings: Sequence[Airing]
) -> list[Interval]:
    if request.is_off_on(day.date):
        return []
    dates = [on for on in day.calendar_dates if request.runs_on(on)]
    parts = [part for on in dates for w in windows if not w.programme for part in w.parts_in(day, on)]
    parts += [
        (airing.start, airing.end)
        for window in windows
        if window.programme
        for airing in airings
        if window.follows(airing.title, airing.on) and request.runs_on(airing.on)
    ]
    return merge(parts)


def _day_requests(day: BroadcastDay, asked: Iterable[Asked], airings: Sequence[Airing]) -> list[DayRequest]:
    by_party: dict[Party, list[DayRequest]] = defaultdict(list)
    for request, windows in asked:
        if wanted := wanted_time(day, request, windows, airings):
            by_party[request.party].append(DayRequest(request, wanted))
    return [_one_share(day, day_requests) for day_requests in by_party.values()]


def _one_share(day: BroadcastDay, day_requests: list[DayRequest]) -> DayRequest:
    """Join the requests that meet in one broadcast day, as when one ends and the next begins at midnight.

    The request for the day's own date sets the limits. The other's windows are added only if it accepts
    slots of that length: otherwise only the one for that date is planned.
    """
    lead = max(
        day_requests,
        key=lambda day_request: (day_request.request.runs_on(day.date), total(day_request.windows)),
    ).request
    suited = [day_request for day_request in day_requests if day_request.request.accepts_slots_of(lead)]
    return DayRequest(
        lead,
        merge([window for day_request in suited for window in day_request.windows]),
        len(suited) < len(day_requests),
    )
