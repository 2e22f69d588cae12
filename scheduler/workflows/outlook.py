"""What a request can expect in its first week, as things stand. It names no other advertiser."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, time

from allocation import audit
from allocation.intervals import Interval, intersect, total
from scheduler.clock import HOUR, BroadcastDay, dates_from
from scheduler.models import Channel, Request, Window
from scheduler.workflows.drawing import in_week
from scheduler.workflows.inputs import DayInputs, Wish, inputs_for, wanted_time
from scheduler.workflows.problems import bare_problem


@dataclass(frozen=True)
class Estimate:
    date: date
    usable: int
    minimum: int


@dataclass(frozen=True)
class Hour:
    """A cell of the week grid."""

    weekday: int
    hour: int
    has_break: bool
    rivals: int
    chosen: int  # seconds


def others_week(channel: Channel, first: date, advertiser_id: int) -> list[DayInputs]:
    return [
        replace(day, wishes=[wish for wish in day.wishes if wish.request.advertiser_id != advertiser_id])
        for day in inputs_for(channel, dates_from(first, 7)).values()
    ]


def estimate(week: Sequence[DayInputs], request: Request, windows: Sequence[Window]) -> list[Estimate]:
    found = []
    for inputs in week:
        if wanted := wanted_time(inputs.day, request, windows):
            problem = bare_problem(replace(inputs, wishes=[*inputs.wishes, Wish(request, wanted)]))
            standing = audit(problem, {}).advertisers[request.advertiser.name]
            found.append(Estimate(inputs.day.date, standing.usable, standing.floor))
    return found


def grid(week: Sequence[DayInputs], windows: Sequence[Window]) -> list[list[Hour]]:
    """A row for each hour of the clock, with a cell for each weekday."""
    breaks: set[tuple[int, int]] = set()
    rivals: Counter[tuple[int, int]] = Counter()
    for inputs in week:
        offered = [(0, inputs.day.length)] if inputs.breaks is None else inputs.breaks
        for cell, spans in _hours(inputs.day):
            if on_offer := intersect(offered, spans):
                breaks.add(cell)
                rivals[cell] = max(
                    rivals[cell], sum(bool(intersect(w.windows, on_offer)) for w in inputs.wishes)
                )
    chosen = in_week(windows)

    def hour(weekday: int, number: int) -> Hour:
        start = (weekday * 24 + number) * HOUR
        seconds = total(intersect(chosen, [(start, start + HOUR)]))
        return Hour(weekday, number, (weekday, number) in breaks, rivals[weekday, number], seconds)

    return [[hour(weekday, number) for weekday in range(7)] for number in range(24)]


def _hours(day: BroadcastDay) -> Iterable[tuple[tuple[int, int], list[Interval]]]:
    for on in dates_from(day.date, 2):
        for hour in range(24):
            yield (on.weekday(), hour), day.window(on, time(hour), time((hour + 1) % 24))
