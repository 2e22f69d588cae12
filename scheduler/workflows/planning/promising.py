"""Saving a request as an operator, who alone can promise it, and checking that a promise fits."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from operator import attrgetter

from django.db import transaction

from allocation.week import Booking, RoughPlan
from scheduler.clock import monday_of
from scheduler.display_style import dated
from scheduler.errors import Refused
from scheduler.models import Channel, Period, Request, Window
from scheduler.wording import spots_in_words
from scheduler.workflows.ledger.week_parts import Part
from scheduler.workflows.planning.week.later_weeks import Outlook, going_on, look_ahead
from scheduler.workflows.planning.week.open_days import Week
from scheduler.workflows.sales import proposals, requests, station_limits
from scheduler.workflows.station.day_inputs import Asked

MOST_WEEKS = 6
"""An order may run for years, so it is tried in only so many weeks. They are the earliest among its first two
and its last, the first two of promises that begin meanwhile, and those with dated breaks or a block's start.
"""
WEEK = timedelta(days=7)


class DoesNotFit(Refused):
    pass


@dataclass(frozen=True)
class Misfit:
    request: Request
    monday: date
    when: str
    room: int
    lacking: int
    fitting: int
    """The most that the request's number could be."""
    is_alone_at_fault: bool

    @classmethod
    def in_a_week(cls, part: Part, monday: date, booking: Booking) -> "Misfit":
        when = f"In the week from {dated(monday)}"
        fitting = booking.spots * part.whole_week // max(1, len(part.days))
        if part.request.period == Period.DAY:
            when, fitting = f"On {dated(date.fromordinal(booking.order.days[0]))}", booking.spots
        is_alone = booking.spots == booking.closed.total() + sum(claim.most for claim in booking.claims)
        return cls(
            part.request,
            monday,
            when,
            booking.spots,
            booking.lacking - booking.order.make_goods,
            fitting,
            is_alone,
        )

    @classmethod
    def in_all(cls, request: Request, monday: date, outlook: Outlook) -> "Misfit":
        room = outlook.total - outlook.lacking
        fitting = (request.number or 0) * room // max(1, outlook.total)
        when = f"Until {dated(outlook.until)}"
        return cls(request, monday, when, room, outlook.lacking, fitting, outlook.is_alone_at_fault)

    def __str__(self) -> str:
        request, number = self.request, self.room + self.lacking
        if self.is_alone_at_fault:
            cause, remedy = "Its times and limits hold no more", "choose more times, or loosen its limits"
        else:
            cause, remedy = "The rest of its time is already promised", "choose more times"
        lower = f"Make it {spots_in_words(self.fitting)} {request.period and request.period.label}"
        advice = f"{lower}, or {remedy}" if self.fitting else remedy.capitalize()
        part = "" if number == request.number else " that fall in it"
        return (
            f"{self.when}, there is room for {self.room} of the {spots_in_words(number)} of "
            f"{request.party}{part}. {cause}. {advice}."
        )


def save_as_station(
    request: Request,
    windows: Sequence[Window],
    anyway: bool = False,
    since: date | None = None,
    as_line: bool = False,
) -> None:
    """A promise that does not fit is refused, unless it is to be made `anyway`. Saving accepts it."""
    stored = Request.objects.filter(pk=request.pk).first() or Request()
    station_limits.note_as_station(request, station_limits.limits_of(stored))
    request.waits = False
    with transaction.atomic():
        (requests.save_request if anyway else save_if_it_fits)(request, windows, since, as_line)
        if stored.waits:
            proposals.note_accepted(request, windows)


def save_if_it_fits(
    request: Request, windows: Sequence[Window], since: date | None = None, as_line: bool = False
) -> None:
    """Checking and saving are one step. An oversold promise may change, unless it then lacks more."""
    channel = request.channel
    with requests.all_or_nothing(request):
        mondays = list(_weeks_to_try(channel, [request] if request.promised else [], since))
        stored = list(channel.requests.active().filter(pk=request.pk, promised=True))
        before = _lacking(_misfits(channel, mondays, stored))
        if requests.save_request(request, windows, since, as_line):
            found = _misfits(channel, mondays, [request])
            if worse := _lacking(found) - before:
                raise DoesNotFit(str(min((m for m in found if m.monday in worse), key=attrgetter("fitting"))))


def _lacking(misfits: Iterable[Misfit]) -> Counter[date]:
    return sum((Counter({misfit.monday: misfit.lacking}) for misfit in misfits), Counter())


def misfits(channel: Channel, unsaved: Sequence[Asked]) -> list[Misfit]:
    """For each promise among these that does not fit beside those already made, where it fits worst."""
    promises, worst = [request for request, _ in unsaved if request.promised], dict[int, Misfit]()
    for misfit in _misfits(channel, list(_weeks_to_try(channel, promises)), promises, unsaved):
        key = misfit.request.key
        if key not in worst or misfit.fitting < worst[key].fitting:
            worst[key] = misfit
    return list(worst.values())


def _misfits(
    channel: Channel, mondays: Sequence[date], promises: Sequence[Request], unsaved: Sequence[Asked] = ()
) -> list[Misfit]:
    """A number in all is tried once, from its first week on. Any other is tried in each week."""
    found: list[Misfit] = []
    runs = {request.key: request for request in promises if request.period == Period.RUN}
    others = [request for request in promises if request.key not in runs]
    for monday in mondays:
        if not runs and not others:
            break
        week = Week(channel, monday, unsaved)
        if others:
            found += misfits_in(week, others)[1]
        if begun := {t.request.key for t in week.tallies if t.progress and t.promised} & runs.keys():
            outlooks = look_ahead(week, week.days_if_planned_again(), tried=begun)
            found += [Misfit.in_all(runs.pop(key), monday, outlooks[key]) for key in sorted(begun)]
    return [misfit for misfit in found if misfit.lacking > 0]


def misfits_in(week: Week, promises: Sequence[Request]) -> tuple[RoughPlan, list[Misfit]]:
    """Days that are not over are taken to be planned again, as they would have to be."""
    days, tried = week.days_if_planned_again(), {request.key for request in promises}

    today = week.channel.clock.today().toordinal()

    def tried_with(firm: dict[int, int]) -> tuple[RoughPlan, list[Misfit]]:
        plan = week.plan(days, firm=firm)
        last = [(part, b) for part, b in plan.parts if b.order.promised and part.request.key in tried]
        plan.keep_promises({booking.order for _, booking in last}, solve=bool(last))
        found = (
            Misfit.in_a_week(part, week.dates[0], booking)
            for part, booking in last
            if not (part.request.spots_per_day and today in booking.order.days)  # its hours may have passed
        )
        return plan, [misfit for misfit in found if misfit.lacking > 0]

    plan, found = tried_with({})
    if found and going_on(week):  # a number in all may give way, and catch up later
        return tried_with({key: each.this_week for key, each in look_ahead(week, days, tried=tried).items()})
    return plan, found


def _weeks_to_try(channel: Channel, promises: Sequence[Request], since: date | None = None) -> Iterator[date]:
    if not promises:
        return
    first = max(channel.clock.today(), since or date.min, min(request.first_day for request in promises))
    last = max(request.last_day for request in promises)
    others = channel.requests.active().filter(promised=True, first_day__range=(first, last))
    beginnings = {first, *(r.first_day for r in promises), *others.values_list("first_day", flat=True)}
    unusual = {
        *channel.blocks.touching(first, last).values_list("first_day", flat=True),
        *channel.breaks.filter(date__range=(first, last)).values_list("date", flat=True).distinct(),
    }
    dates = [*beginnings, *(on + WEEK for on in beginnings), *filter(None, unusual), last]
    yield from sorted({monday_of(on) for on in dates if first <= on <= last})[:MOST_WEEKS]
