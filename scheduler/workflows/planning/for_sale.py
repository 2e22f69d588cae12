"""How much of each day and daypart is promised, shared and free."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from allocation.intervals import Interval, intersect, intersect_merged, total
from allocation.week import Board, Day
from scheduler.clock import monday_of
from scheduler.models import Channel, Daypart
from scheduler.workflows.planning.week.orders import name_of
from scheduler.workflows.planning.week.standing import Week
from scheduler.workflows.station.day_inputs import DayInputs


class Amounts(NamedTuple):
    """In seconds. Shared time can still be promised to someone."""

    promised: int = 0
    shared: int = 0
    free: int = 0

    @property
    def offered(self) -> int:
        return sum(self)


@dataclass(frozen=True)
class DayForSale:
    inputs: DayInputs
    is_estimate: bool
    whole: Amounts
    parts: list[Amounts]


class _Use(NamedTuple):
    """Seconds that are taken somewhere in a stretch."""

    span: Interval
    seconds: float
    promised: bool


def time_for_sale(channel: Channel, dates: Sequence[date], dayparts: Sequence[Daypart]) -> list[DayForSale]:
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
            parts = [
                _amounts(intersect(inputs.offered, part.spans_in(inputs.day)), uses) for part in dayparts
            ]
            days.append(DayForSale(inputs, trial is not None, _amounts(inputs.offered, uses), parts))
    return days


def added(amounts: Sequence[Amounts]) -> Amounts:
    return Amounts(*map(sum, zip(*amounts, strict=True)))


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


def _amounts(offered: Sequence[Interval], uses: Sequence[_Use]) -> Amounts:
    taken, inside = {True: 0.0, False: 0.0}, dict[Interval, float]()
    for span, seconds, promised in uses:
        if span not in inside:
            common = intersect_merged(offered, [span])
            inside[span] = sum(end - start for start, end in common) / (span[1] - span[0])
        taken[promised] += seconds * inside[span]
    promised_seconds, shared = round(taken[True]), round(taken[False])
    return Amounts(promised_seconds, shared, max(0, total(offered) - promised_seconds - shared))
