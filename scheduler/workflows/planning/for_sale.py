"""How many spots of one length each day and daypart can still take."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from allocation.intervals import Interval, intersect, overlapping
from allocation.week import Board, Day
from scheduler.clock import monday_of
from scheduler.models import Channel, Daypart
from scheduler.workflows.planning.week.open_days import Week
from scheduler.workflows.planning.week.orders import name_of
from scheduler.workflows.station.day_inputs import DayInputs


class Spots(NamedTuple):
    """Each of these numbers includes the next."""

    room: int = 0  # what the breaks would hold if they were empty
    for_sale: int = 0  # what fits beside the promises, if those without one give way
    free: int = 0  # what fits without taking time from anyone


@dataclass(frozen=True)
class DayForSale:
    date: date
    inputs: DayInputs
    is_estimate: bool
    whole: Spots
    parts: dict[Daypart, Spots]


class _Use(NamedTuple):
    """Seconds that are taken somewhere in a stretch."""

    span: Interval
    seconds: float
    promised: bool


def spots_for_sale(
    channel: Channel, dates: Sequence[date], dayparts: Sequence[Daypart], length: int
) -> list[DayForSale]:
    """A day is counted from its newest version. If that is missing or out of date, a trial plan stands in."""
    days = []
    for monday in sorted({monday_of(on) for on in dates}):
        week = Week(channel, monday)
        standing = week.days_if_planned_again(only_out_of_date=True)
        plan = week.plan(standing)
        plan.keep_promises(solve=False)
        week.share(plan)
        plan.spread()
        for on in sorted(set(week.dates).intersection(dates)):
            inputs, trial = week.inputs[on], plan.boards.get(on.toordinal())
            uses = list(_uses(week, on, standing[on], trial))
            whole = _count(_stretches(inputs, [(0, inputs.day.length)]), uses, length)
            parts = {
                part: _count(_stretches(inputs, part.spans_in(inputs.day)), uses, length) for part in dayparts
            }
            days.append(DayForSale(on, inputs, trial is not None, whole, parts))
    return days


def added(counts: Iterable[Spots]) -> Spots:
    return Spots(*map(sum, zip(*counts, strict=True)))


def _uses(week: Week, on: date, day: Day, trial: Board | None) -> Iterator[_Use]:
    """Filler gives way to any sale, so its time counts as free."""
    requests = [part.request for part in week.numbered if on in part.counts_on]
    promised = {name_of(request.party) for request in requests if request.promised}
    filler = {name_of(each.request.party) for each in week.inputs[on].requests if each.request.filler}
    for spot in day.fixed:
        if (day.open_from is None or spot.start < day.open_from) and spot.name not in filler:
            yield _Use((spot.start, spot.end), spot.end - spot.start, spot.name in promised)
    for where in trial.breaks if trial else ():
        for claim in where.spots:
            yield _Use((where.start, where.end), where.seconds_of(claim), claim.advertiser.name in promised)


def _stretches(inputs: DayInputs, within: Sequence[Interval]) -> list[Interval]:
    """Of each break, the part in these times that is neither blocked out nor past."""
    to_come = intersect(within, [(inputs.day.seconds_gone(), inputs.day.length)])
    return intersect(inputs.offered, to_come)


def _count(stretches: Sequence[Interval], uses: Iterable[_Use], length: int) -> Spots:
    """A spot lies within one stretch, so the seconds left over in two of them do not add up to another."""
    room = {(start, end): end - start for start, end in stretches}
    unpromised: dict[Interval, float] = dict(room)
    unused: dict[Interval, float] = dict(room)
    for (first, last), seconds, promised in uses:
        for start, end in stretches[overlapping(stretches, first, last)]:
            inside = seconds * (min(end, last) - max(start, first)) / (last - first)
            unused[start, end] -= inside
            if promised:
                unpromised[start, end] -= inside

    def spots_in(seconds_left: Iterable[float]) -> int:
        return sum(max(0, round(seconds)) // length for seconds in seconds_left)

    return Spots(spots_in(room.values()), spots_in(unpromised.values()), spots_in(unused.values()))
