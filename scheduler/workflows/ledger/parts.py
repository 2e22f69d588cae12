"""Which days of a week a request asks for, and how many of its spots fall to each."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, time
from fractions import Fraction
from math import floor

from scheduler.clock import ONE_DAY, dates_from
from scheduler.models import Channel, Party, Request, Window, weekdays
from scheduler.workflows.station.airings import Airing, airings_in, programmes_during
from scheduler.workflows.station.day_inputs import Asked


@dataclass(eq=False)
class Part:
    """A request under one set of terms, in one week from Monday's broadcast day to Sunday's."""

    request: Request
    days: list[date]
    """The days that it asks for, within its dates."""
    whole_week: int
    """How many days it would ask for if its dates covered the week."""
    counts_on: set[date] = field(default_factory=set)
    """The days on which its campaign's slots are its own, and not those of the request before or after it."""
    spots: dict[date, int] = field(default_factory=dict)
    """Its weekly number, shared among its days."""


def parts_in(channel: Channel, monday: date, asked: Sequence[Asked]) -> list[Part]:
    dates = dates_from(monday, 7)
    airings: dict[date, list[Airing]] = defaultdict(list)
    if any(window.programme for _, windows in asked for window in windows):
        days = [channel.clock.day(on) for on in dates]
        programmes = programmes_during([channel.pk], days)
        airings |= {day.date: airings_in(day, programmes) for day in days}

    by_party: dict[Party, list[Part]] = defaultdict(list)
    for request, windows in asked:
        wanted = {on: at for on in dates if (at := _date_wanted(on, windows, airings[on], channel.day_start))}
        own = [on for on, at in wanted.items() if request.runs_on(at) and not request.is_off_on(on)]
        by_party[request.party].append(Part(request, own, len(wanted)))
    for parts in by_party.values():
        running = Fraction(1, 2)  # rounding a running sum makes the days add up
        for on in dates:
            if part := _part_for(on, parts):
                part.counts_on.add(on)
                if on in part.days and part.request.spots_per_week:
                    before = running
                    running += Fraction(part.request.spots_per_week, part.whole_week)
                    part.spots[on] = floor(running) - floor(before)
    return [part for parts in by_party.values() for part in parts if part.counts_on]


def _date_wanted(on: date, windows: Sequence[Window], airings: Sequence[Airing], turn: time) -> date | None:
    """The calendar date for which a broadcast day counts, if it is asked for at all.

    That is its own, unless the next date's windows all lie in the small hours, before the day's `turn`.
    """
    after = on + ONE_DAY
    followed = {a.on for a in airings for w in windows if w.programme and w.follows(a.title, a.on)}
    own, next_ones = (
        [w for w in windows if not w.programme and weekdays.includes(w.days, at)] for at in (on, after)
    )

    def all_in_small_hours(some: Sequence[Window]) -> bool:
        return all(window.start < window.end <= turn for window in some)

    if on in followed or not all_in_small_hours(own):
        return on
    return after if after in followed or (next_ones and all_in_small_hours(next_ones)) else None


def _part_for(on: date, parts: Sequence[Part]) -> Part | None:
    """Small hours and late windows can bring a request into the day before or after its dates."""
    asking = [part for part in parts if on in part.days]
    near = [
        part
        for at in (on, on + ONE_DAY, on - ONE_DAY)
        for part in parts
        if part.request.first_day <= at <= part.request.last_day and not part.request.is_off_on(on)
    ]
    return next(iter(asking + near), None)
