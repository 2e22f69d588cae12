"""Which days of a week a request asks for, and how many of its spots fall to each."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from math import floor

from scheduler.clock import ONE_DAY, dates_from
from scheduler.models import Channel, Party, Request
from scheduler.workflows.ledger.asked_days import date_wanted
from scheduler.workflows.ledger.pace import Pace
from scheduler.workflows.station.airings import Airing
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
    """The days on which its line's slots are its own, and not those of the request before or after it."""
    spots: dict[date, int] = field(default_factory=dict)
    """What its number comes to on each day."""


def parts_in(
    channel: Channel,
    monday: date,
    asked: Sequence[Asked],
    paces: Mapping[int, Pace],
    airings: Mapping[date, Sequence[Airing]],
) -> list[Part]:
    dates, turn = dates_from(monday, 7), channel.day_start
    by_party: dict[Party, list[Part]] = defaultdict(list)
    for request, windows in asked:
        wanted = {on: at for on in dates if (at := date_wanted(on, windows, airings.get(on, ()), turn))}
        own = [on for on, at in wanted.items() if request.runs_on(at) and not request.is_off_on(on)]
        by_party[request.party].append(part := Part(request, own, len(wanted)))
        if request.spots_in_all:
            paced = ((on, paces[request.key].on(on)) for on in dates if not request.is_off_on(on))
            part.spots = {on: spots for on, spots in paced if spots}
    for parts in by_party.values():
        running = Fraction(1, 2)  # rounding a running sum makes the days add up
        for on in dates:
            if owner := _part_for(on, parts):
                owner.counts_on.add(on)
                if on in owner.days and (daily := owner.request.spots_per_day):
                    owner.spots[on] = daily
                elif on in owner.days and (weekly := owner.request.spots_per_week):
                    before = running
                    running += Fraction(weekly, owner.whole_week)
                    owner.spots[on] = floor(running) - floor(before)
    return [part for parts in by_party.values() for part in parts if part.counts_on or part.spots]


def _part_for(on: date, parts: Sequence[Part]) -> Part | None:
    """Small hours and late windows can bring a request into the day before or after its dates."""
    asking = [part for part in parts if on in part.days]
    near = (
        part
        for at in (on, on + ONE_DAY, on - ONE_DAY)
        for part in parts
        if part.request.first_day <= at <= part.request.last_day and not part.request.is_off_on(on)
    )
    return asking[0] if asking else next(near, None)
