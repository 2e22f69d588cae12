"""The request form's picture of a week: breaks, programmes, and how many others want each hour."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import time

from django.utils import timezone

from allocation.intervals import Interval, intersect, overlapping, total
from scheduler.clock import HOUR, BroadcastDay, dates_from
from scheduler.models import Channel, Daypart, Window
from scheduler.workflows.sales.week_drawing import in_week
from scheduler.workflows.station.airings import main_title
from scheduler.workflows.station.day_inputs import DayInputs, DayRequest

_Cell = tuple[int, int]  # a weekday and an hour


@dataclass(frozen=True)
class Hour:
    """A cell of the week grid."""

    weekday: int
    hour: int
    has_break: bool
    rivals: int
    chosen: int  # seconds
    programme: str
    followed: bool  # a chosen programme is on in this hour


@dataclass(frozen=True)
class Row:
    start: time
    cells: list[Hour]

    @property
    def is_idle(self) -> bool:
        return not any(cell.has_break for cell in self.cells)


def has_breaks(rows: Sequence[Row], part: Daypart) -> bool:
    hours = [(c.weekday * 24 + c.hour) * HOUR for row in rows for c in row.cells if c.has_break]
    return bool(intersect(in_week([part]), [(start, start + HOUR) for start in hours]))


def grid(week: Sequence[DayInputs], windows: Sequence[Window]) -> list[Row]:
    """A row for each hour of the clock, with a cell for each weekday."""
    breaks: set[_Cell] = set()
    rivals: Counter[_Cell] = Counter()
    titles: dict[_Cell, str] = {}
    followed: set[_Cell] = set()
    for inputs in week:
        wanted = [(a.start, a.end) for a in inputs.airings if any(w.follows(a.title, a.on) for w in windows)]
        offered = inputs.breaks_or_whole_day
        on_offer: dict[Interval, _Cell] = {}
        for cell, spans in _hours(inputs.day):
            start, end = spans[0][0], spans[-1][1]
            titles[cell] = main_title(inputs.airings, start, end)
            if wanted and intersect(wanted, spans):
                followed.add(cell)
            on_offer |= dict.fromkeys(intersect(offered[overlapping(offered, start, end)], spans), cell)
        breaks.update(on_offer.values())
        rivals |= _demand(inputs.requests, on_offer)
    chosen = in_week(window for window in windows if not window.programme)

    def hour(weekday: int, number: int) -> Hour:
        start = (weekday * 24 + number) * HOUR
        seconds = total(intersect(chosen, [(start, start + HOUR)]))
        cell = weekday, number
        return Hour(*cell, cell in breaks, rivals[cell], seconds, titles.get(cell, ""), cell in followed)

    return [Row(time(number), [hour(weekday, number) for weekday in range(7)]) for number in range(24)]


def programme_titles(channel: Channel, windows: Sequence[Window]) -> list[tuple[str, bool]]:
    """The programmes that can be asked for, and whether each is. A chosen one stays even if it is off air."""
    coming = channel.programmes.exclude(ends_at__lt=timezone.now()).order_by("title")
    chosen = {window.programme.casefold(): window.programme for window in windows if window.programme}
    titles = {title.casefold(): title for title in coming.values_list("title", flat=True).distinct()} | chosen
    return [(titles[key], key in chosen) for key in sorted(titles)]


def _demand(day_requests: Iterable[DayRequest], on_offer: Mapping[Interval, _Cell]) -> Counter[_Cell]:
    """How many want some of the time on offer in each cell."""
    spans = sorted(on_offer)
    cells = [on_offer[span] for span in spans]
    demand: Counter[_Cell] = Counter()
    for day_request in day_requests:
        demand.update({cell for window in day_request.windows for cell in cells[overlapping(spans, *window)]})
    return demand


def _hours(day: BroadcastDay) -> Iterable[tuple[_Cell, list[Interval]]]:
    for on in dates_from(day.date, 2):
        for hour in range(24):
            if spans := day.window(on, time(hour), time((hour + 1) % 24)):
                yield (on.weekday(), hour), spans
