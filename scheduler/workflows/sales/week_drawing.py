"""Windows as seconds of a week on the clock, so that time can be drawn onto them and rubbed out."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import time

from allocation.intervals import Interval, intersect, merge, subtract
from scheduler.clock import DAY, HOUR, seconds_after_midnight
from scheduler.models import Daypart, Window, weekdays

WEEK = 7 * DAY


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
        days[_reading(start), _reading(end)].append(start // DAY % 7)
    return [Window(days=weekdays.to_bits(on), start=start, end=end) for (start, end), on in days.items()]


def _reading(second: int) -> time:
    return time(second % DAY // HOUR, second // 60 % 60, second % 60)
