"""The request form's picture of a week: breaks, programmes, and how many others want each hour.

Windows become seconds of a week on the clock, so that time can be drawn onto them and rubbed out.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import time

from django.utils import timezone

from allocation.intervals import Interval, intersect, merge, overlapping, subtract, total
from scheduler.clock import DAY, HOUR, BroadcastDay, dates_from, seconds_after_midnight
from scheduler.formats.spelling import time_of
from scheduler.models import Channel, Daypart, Window, weekdays
from scheduler.workflows.station.airings import main_title
from scheduler.workflows.station.day_inputs import DayInputs, DayRequest

_Cell = tuple[int, int]  # a weekday and an hour

WEEK = 7 * DAY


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


def in_week(windows: Iterable[Window | Daypart]) -> list[Interval]:
    spans = []
    for window in windows:
        start, end = seconds_after_midnight(window.start), seconds_after_midnight(window.end)
        end += DAY if end <= start else 0
        # Sunday night runs into Monday morning.
        for day in weekdays.from_bits(window.days):
            spans += [(day * DAY + start - shift, day * DAY + end - shift) for shift in (0, WEEK)]
    return intersect(merge(spans), [(0, WEEK)])


def draw(windows: Sequence[Window], stroke: Window, *, erase: bool) -> list[Window]:
    """Add or remove a stroke's time. Windows that it does not touch stay as they were typed."""
    drawn = in_week([stroke])
    reach = drawn if erase else merge((start - 1, end + 1) for start, end in drawn)
    kept: list[Window] = []
    touched: list[Window] = []
    for window in windows:
        if not intersect(in_week([window]), reach):
            kept.append(window)
        elif time() < window.end <= window.start:
            # It stays a night of the day it starts on: cut at midnight, the last one would lose its end.
            kept += _windows(_nights_without(window, drawn)) if erase else [window]
        else:
            touched.append(window)
    if not touched and not erase:
        return [*kept, stroke]
    spans = subtract(in_week(touched), drawn) if erase else in_week([*touched, stroke])
    return kept + _windows(
        part for day in range(7) for part in intersect(spans, [(day * DAY, (day + 1) * DAY)])
    )


def _nights_without(window: Window, drawn: Sequence[Interval]) -> Iterable[Interval]:
    start, end = seconds_after_midnight(window.start), DAY + seconds_after_midnight(window.end)
    twice = [*drawn, *((first + WEEK, last + WEEK) for first, last in drawn)]
    for day in weekdays.from_bits(window.days):
        yield from subtract([(day * DAY + start, day * DAY + end)], twice)


def _windows(spans: Iterable[Interval]) -> list[Window]:
    days = defaultdict(list)
    for start, end in spans:
        days[time_of(start), time_of(end)].append(start // DAY % 7)
    return [Window(days=weekdays.to_bits(on), start=start, end=end) for (start, end), on in days.items()]
