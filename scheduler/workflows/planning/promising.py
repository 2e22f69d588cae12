"""Saving a request as an operator, who alone can promise it, and checking that a promise fits."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from scheduler.clock import monday_of
from scheduler.errors import Refused
from scheduler.habits import dated
from scheduler.models import Channel, Request, Window
from scheduler.wording import spots_in_words
from scheduler.workflows.planning.week.looking_ahead import Outlook
from scheduler.workflows.planning.week.standing import Week
from scheduler.workflows.planning.week.trial import Booking
from scheduler.workflows.sales import requests, station_limits
from scheduler.workflows.station.day_inputs import Asked

MOST_WEEKS = 6
"""An order may run for years, so it is tried in its first weeks, and in the first that differ from them."""
WEEK = timedelta(days=7)


class DoesNotFit(Refused):
    pass


@dataclass(frozen=True)
class Misfit:
    booking: Booking

    @property
    def fitting(self) -> int:
        """The most spots a week that the order could be for."""
        order = self.booking.order
        return self.booking.spots * order.whole_week // len(order.days)

    def __str__(self) -> str:
        booking = self.booking
        alone = booking.elsewhere + sum(claim.most for claim in booking.claims)
        if alone == booking.spots:
            cause, remedy = "Its times and limits hold no more", "choose more times, or loosen its limits"
        else:
            cause, remedy = "The rest of its time is already promised", "choose more times"
        advice = (
            f"Make it {spots_in_words(self.fitting)} a week, or {remedy}"
            if self.fitting
            else remedy.capitalize()
        )
        part = " that fall in it" * (booking.number != booking.order.request.spots_per_week)
        return (
            f"In the week from {dated(booking.order.monday)}, there is room for {booking.spots} of the "
            f"{spots_in_words(booking.number)} of {booking.order.request.party}{part}. {cause}. {advice}."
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
            key = id(misfit.booking.order.request)
            if key not in worst or misfit.fitting < worst[key].fitting:
                worst[key] = misfit
    return list(worst.values())


def misfits_in(week: Week, promises: Sequence[Request]) -> tuple[Outlook, list[Misfit]]:
    """Days that are not over are taken to be planned again, as they would have to be."""
    outlook, tried = Outlook(week, week.states_if_planned_again()), set(map(id, promises))
    bookings = [booking for order, booking in outlook.bookings.items() if id(order.request) in tried]
    outlook.keep_promises(last=bookings, solve=bool(bookings))
    return outlook, [Misfit(booking) for booking in bookings if booking.lacking > 0]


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
