"""What each request comes to in one week, from Monday's broadcast day to Sunday's."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, time
from fractions import Fraction
from math import floor

from scheduler.clock import ONE_DAY, dates_from, monday_of
from scheduler.models import Channel, Party, Request, Window, weekdays
from scheduler.workflows.sales.make_goods import accounts
from scheduler.workflows.station.airings import Airing, airings_in, programmes_during
from scheduler.workflows.station.day_inputs import Asked

HALF = Fraction(1, 2)


@dataclass(eq=False)
class Order:
    """One request in one week."""

    request: Request
    monday: date
    days: list[date]
    """The days that it asks for, within its dates."""
    whole_week: int
    """How many days it would ask for if its dates covered the week."""
    counts_on: set[date] = field(default_factory=set)
    """The days on which its campaign's slots are its own, and not those of the request before or after it."""
    number: int | None = None
    """Its spots, or None for as many as is fair."""
    make_goods: int = 0
    """How many of that number are owed for spots that failed to air."""

    @property
    def ordered(self) -> int | None:
        return self.number and self.number - self.make_goods


def orders_in(
    channel: Channel, monday: date, asked: Sequence[Asked], with_make_goods: bool = True
) -> list[Order]:
    dates = dates_from(monday, 7)
    airings: dict[date, list[Airing]] = defaultdict(list)
    if any(window.programme for _, windows in asked for window in windows):
        days = [channel.clock.day(on) for on in dates]
        programmes = programmes_during([channel.pk], days)
        airings |= {day.date: airings_in(day, programmes) for day in days}

    by_party: dict[Party, list[Order]] = defaultdict(list)
    for request, windows in asked:
        wanted = {on: at for on in dates if (at := _date_wanted(on, windows, airings[on], channel.day_start))}
        own = [on for on, at in wanted.items() if request.runs_on(at) and not request.is_off_on(on)]
        by_party[request.party].append(Order(request, monday, own, len(wanted)))
    for orders in by_party.values():
        _number(orders)
        for on in dates:
            if order := _owner_of(on, orders):
                order.counts_on.add(on)
    found = [order for orders in by_party.values() for order in orders if order.counts_on]
    if with_make_goods:
        _add_make_goods([order for order in found if order.request.promised and not order.request.off_from])
    return found


def _add_make_goods(promises: Sequence[Order]) -> None:
    owed = accounts(order.request for order in promises)
    for order in promises:
        if order.days and order.number is not None and order.request.pk in owed:
            order.make_goods = owed[order.request.pk].due_in(order.monday)
            order.number += order.make_goods


def by_day(orders: Iterable[Order]) -> Mapping[tuple[date, Party], Order]:
    return {(on, order.request.party): order for order in orders for on in order.counts_on}


def _number(orders: Sequence[Order]) -> None:
    """A part week gets its part. One campaign's parts are rounded as a running sum, so that they add up."""
    running = HALF
    for order in sorted(orders, key=lambda order: order.request.first_day):
        request, before = order.request, running
        if request.spots_per_week:
            running += Fraction(request.spots_per_week * len(order.days), order.whole_week or 1)
            order.number = floor(running) - floor(before)
            if request.final_spots is not None and monday_of(request.last_day) == order.monday:
                order.number = request.final_spots


def _date_wanted(on: date, windows: Sequence[Window], airings: Sequence[Airing], turn: time) -> date | None:
    """The calendar date for which a broadcast day counts, if it is asked for at all.

    That is its own, unless the next date's windows all lie in the small hours, before the day's `turn`.
    """
    followed = {a.on for a in airings for w in windows if w.programme and w.follows(a.title, a.on)}

    def in_small_hours(at: date) -> set[bool]:
        return {w.start < w.end <= turn for w in windows if not w.programme and weekdays.includes(w.days, at)}

    if on in followed or False in in_small_hours(on):
        return on
    after = on + ONE_DAY
    return after if after in followed or in_small_hours(after) == {True} else None


def _owner_of(on: date, orders: Sequence[Order]) -> Order | None:
    """Small hours and late windows can bring a request into the day before or after its dates."""
    asking = [order for order in orders if on in order.days]
    running = [order for order in orders if not order.request.is_off_on(on)]
    near = [
        order for at in (on, on + ONE_DAY, on - ONE_DAY) for order in running if _covers(order.request, at)
    ]
    return next(iter(asking + near), None)


def _covers(request: Request, on: date) -> bool:
    return request.first_day <= on <= request.last_day
