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
from scheduler.workflows.planning.week.standing import Week
from scheduler.workflows.sales import requests, station_limits
from scheduler.workflows.sales.orders import Order
from scheduler.workflows.station.day_inputs import Asked

MOST_WEEKS = 6
"""An order may run for years, so it is tried in its first weeks, and in the first that differ from them."""
WEEK = timedelta(days=7)


class DoesNotFit(Refused):
    pass


@dataclass(frozen=True)
class Misfit:
    order: Order
    booking: Booking

    @property
    def fitting(self) -> int:
        """The most spots a week that the order could be for."""
        return self.booking.spots * self.order.whole_week // len(self.order.days)

    def __str__(self) -> str:
        order, booking = self.order, self.booking
        alone = booking.closed.total() + sum(claim.most for claim in booking.claims)
        if alone == booking.spots:
            cause, remedy = "Its times and limits hold no more", "choose more times, or loosen its limits"
        else:
            cause, remedy = "The rest of its time is already promised", "choose more times"
        advice = (
            f"Make it {spots_in_words(self.fitting)} a week, or {remedy}"
            if self.fitting
            else remedy.capitalize()
        )
        part = "" if order.number == order.request.spots_per_week else " that fall in it"
        return (
            f"In the week from {dated(order.monday)}, there is room for {booking.spots} of the "
            f"{spots_in_words(booking.order.number)} of {order.request.party}{part}. {cause}. {advice}."
        )


def save_as_station(request: Request, windows: Sequence[Window], anyway: bool = False) -> None:
    """A promise that does not fit is refused, unless it is to be made `anyway`."""
    stored = Request.objects.filter(pk=request.pk).first()
    station_limits.note_as_station(
        request, station_limits.limits_of(stored) if stored else station_limits.NONE
    )
    if not anyway:
        check_fit(request, windows)
    requests.save_request(request, windows)


def check_fit(request: Request, windows: Sequence[Window]) -> None:
    request.campaign = requests.campaign_as_stored(request)
    if request.promised and requests.would_change(request, windows):
        for misfit in misfits(request.channel, [(request, windows)]):
            raise DoesNotFit(str(misfit))


def misfits(channel: Channel, unsaved: Sequence[Asked]) -> list[Misfit]:
    """For each promise among these that does not fit beside those already made, its worst week."""
    promises, worst = [request for request, _ in unsaved if request.promised], dict[int, Misfit]()
    for monday in _weeks_to_try(channel, promises):
        for misfit in misfits_in(Week(channel, monday, unsaved), promises)[1]:
            key = id(misfit.order.request)
            if key not in worst or misfit.fitting < worst[key].fitting:
                worst[key] = misfit
    return list(worst.values())


def misfits_in(week: Week, promises: Sequence[Request]) -> tuple[RoughPlan, list[Misfit]]:
    """Days that are not over are taken to be planned again, as they would have to be."""
    plan, tried = week.plan(week.days_if_planned_again()), set(map(id, promises))
    last = {plain: order for order, plain in week.numbered.items() if id(order.request) in tried}
    plan.keep_promises(last, solve=bool(last))
    bookings = ((order, plan.bookings[plain]) for plain, order in last.items())
    return plan, [Misfit(order, booking) for order, booking in bookings if booking.lacking > 0]


def _weeks_to_try(channel: Channel, promises: Sequence[Request]) -> Iterator[date]:
    if not promises:
        return
    first = max(channel.clock.today(), min(request.first_day for request in promises))
    last = max(request.last_day for request in promises)
    others = channel.requests.active().filter(promised=True, first_day__range=(first, last))
    beginnings = {first, *(r.first_day for r in promises), *others.values_list("first_day", flat=True)}
    unusual = {
        *channel.blocks.touching(first, last).values_list("first_day", flat=True),
        *channel.breaks.filter(date__range=(first, last)).values_list("date", flat=True).distinct(),
    }
    dates = [*beginnings, *(on + WEEK for on in beginnings), *filter(None, unusual), last]
    yield from sorted({monday_of(on) for on in dates if first <= on <= last})[:MOST_WEEKS]
