"""Saving a request as an operator, who alone can promise it, and checking that a promise fits."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from allocation.week import Booking, RoughPlan
from scheduler.clock import monday_of
from scheduler.errors import Refused
from scheduler.habits import dated
from scheduler.models import Channel, Request, Window
from scheduler.wording import spots_in_words
from scheduler.workflows.ledger.parts import Part
from scheduler.workflows.ledger.tallies import key_of
from scheduler.workflows.planning.week.standing import Week
from scheduler.workflows.sales import requests, station_limits
from scheduler.workflows.station.day_inputs import Asked

MOST_WEEKS = 6
"""An order may run for years, so it is tried in its first weeks, and in the first that differ from them."""
WEEK = timedelta(days=7)


class DoesNotFit(Refused):
    pass


@dataclass(frozen=True)
class Misfit:
    part: Part
    monday: date
    booking: Booking

    @property
    def lacking(self) -> int:
        return self.booking.lacking - self.booking.order.make_goods

    @property
    def fitting(self) -> int:
        """The most spots a week that the request could be for."""
        return self.booking.spots * self.part.whole_week // max(1, len(self.part.days))

    def __str__(self) -> str:
        request, booking = self.part.request, self.booking
        alone = booking.closed.total() + sum(claim.most for claim in booking.claims)
        if alone == booking.spots:
            cause, remedy = "Its times and limits hold no more", "choose more times, or loosen its limits"
        else:
            cause, remedy = "The rest of its time is already promised", "choose more times"
        lower = f"Make it {spots_in_words(self.fitting)} a week"
        advice = f"{lower}, or {remedy}" if self.fitting else remedy.capitalize()
        number = booking.spots + self.lacking
        part = "" if number == request.spots_per_week else " that fall in it"
        return (
            f"In the week from {dated(self.monday)}, there is room for {booking.spots} of the "
            f"{spots_in_words(number)} of {request.party}{part}. {cause}. {advice}."
        )


def save_as_station(
    request: Request, windows: Sequence[Window], anyway: bool = False, since: date | None = None
) -> None:
    """A promise that does not fit is refused, unless it is to be made `anyway`."""
    stored = Request.objects.filter(pk=request.pk).first() or Request()
    station_limits.note_as_station(request, station_limits.limits_of(stored))
    if anyway:
        requests.save_request(request, windows, since)
    else:
        save_if_it_fits(request, windows, since)


def save_if_it_fits(request: Request, windows: Sequence[Window], since: date | None = None) -> None:
    """Checking and saving are one step. An oversold promise may change, unless it then lacks more."""
    channel = request.channel
    with requests.all_or_nothing(request):
        mondays = list(_weeks_to_try(channel, [request] if request.promised else [], since))
        stored = list(channel.requests.filter(pk=request.pk, promised=True))
        before = {each.monday: each.lacking for each in _misfits(channel, mondays, stored)}
        if requests.save_request(request, windows, since):
            worse = [m for m in _misfits(channel, mondays, [request]) if m.lacking > before.get(m.monday, 0)]
            if worse:
                raise DoesNotFit(str(min(worse, key=lambda misfit: misfit.fitting)))


def misfits(channel: Channel, unsaved: Sequence[Asked]) -> list[Misfit]:
    """For each promise among these that does not fit beside those already made, its worst week."""
    promises, worst = [request for request, _ in unsaved if request.promised], dict[int, Misfit]()
    for misfit in _misfits(channel, list(_weeks_to_try(channel, promises)), promises, unsaved):
        key = key_of(misfit.part.request)
        if key not in worst or misfit.fitting < worst[key].fitting:
            worst[key] = misfit
    return list(worst.values())


def _misfits(
    channel: Channel, mondays: Sequence[date], promises: Sequence[Request], unsaved: Sequence[Asked] = ()
) -> Iterator[Misfit]:
    for monday in mondays if promises else ():
        yield from misfits_in(Week(channel, monday, unsaved), promises)[1]


def misfits_in(week: Week, promises: Sequence[Request]) -> tuple[RoughPlan, list[Misfit]]:
    """Days that are not over are taken to be planned again, as they would have to be."""
    plan, tried = week.plan(week.days_if_planned_again()), set(map(key_of, promises))
    last = {o: part for part, o in week.numbered.items() if o.promised and key_of(part.request) in tried}
    plan.keep_promises(last, solve=bool(last))
    found = (Misfit(part, week.dates[0], plan.bookings[order]) for order, part in last.items())
    return plan, [misfit for misfit in found if misfit.lacking > 0]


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
