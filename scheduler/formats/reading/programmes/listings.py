"""Programmes that are listed by their start alone, as in a week grid. Each runs until the next begins."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from itertools import groupby, pairwise
from typing import NamedTuple

from scheduler.clock import DAY, HOUR
from scheduler.formats.spelling import write_length
from scheduler.formats.tables.rows import Row
from scheduler.models import weekdays

UNLIKELY = 12 * HOUR
"""A programme that runs for longer draws a warning."""

Warn = Callable[[int, str, str], None]


class Listed(NamedTuple):
    """Its times are seconds after the midnight that begins its day. Without a title, nothing is on."""

    row: Row
    title: str
    day: date | int  # a date, or weekday bits
    start: int
    end: int | None = None


def completed(entries: Sequence[Listed], warn: Warn, joining: bool) -> Iterator[Listed]:
    """Each with its end. With `joining`, a title that fills several rows running is one programme."""
    dated = [entry for entry in entries if isinstance(entry.day, date)]
    weekly = [
        entry._replace(day=1 << weekday)
        for entry in entries
        if isinstance(entry.day, int)
        for weekday in weekdays.from_bits(entry.day)
    ]
    days: dict[tuple[str, int, int | None], int] = defaultdict(int)
    rows: dict[object, Row] = {}
    for entry in _ended(weekly, warn, joining, cycle=7 * DAY):
        assert isinstance(entry.day, int)
        days[key := (entry.title, entry.start, entry.end)] |= entry.day
        rows.setdefault(key, entry.row)
    yield from (Listed(rows[key], key[0], bits, *key[1:]) for key, bits in days.items())
    yield from _ended(dated, warn, joining, cycle=0)


def _midnight(entry: Listed) -> int:
    return DAY * (entry.day.toordinal() if isinstance(entry.day, date) else entry.day.bit_length())


def _ended(entries: Sequence[Listed], warn: Warn, joining: bool, cycle: int) -> list[Listed]:
    timeline = sorted(_past_midnight(entries, warn), key=lambda entry: _midnight(entry) + entry.start)
    begins = sorted({_midnight(entry) + entry.start for entry in timeline})
    following = dict(pairwise([*begins, begins[0] + cycle] if cycle and begins else begins))
    firsts = {_midnight(entry): entry.start for entry in reversed(timeline)}
    ended = []
    for entry in timeline:
        midnight = _midnight(entry)
        end = entry.end or following.get(midnight + entry.start, 2**60) - midnight
        if not entry.end and end - entry.start > DAY and cycle:
            end = firsts[midnight] + DAY  # the next day lists nothing, so take it to begin as this one did
        if entry.title and not entry.end and (doubt := _doubt(entry, end)):
            warn(entry.row.number, "start", doubt)
        if entry.title and (entry.end or end - entry.start < DAY):
            ended.append(entry._replace(end=end))
    return list(_joined(ended)) if joining else ended


def _doubt(entry: Listed, end: int) -> str:
    if end - entry.start >= DAY:
        return f"“{entry.title}” is left out: it has no end, and nothing follows it within a day."
    if end - entry.start > UNLIKELY:
        return f"“{entry.title}” runs until the next start, which is {write_length(end - entry.start)} later."
    return ""


def _past_midnight(entries: Iterable[Listed], warn: Warn) -> Iterator[Listed]:
    """In a day's list, the small hours that follow its evening belong to the next date."""
    first: dict[date | int, int] = {}
    latest: dict[date | int, int] = {}
    for entry in entries:
        opening = first.setdefault(entry.day, entry.start)
        is_overnight = entry.start < opening <= latest.get(entry.day, 0) and entry.start <= 6 * HOUR
        shift = DAY if is_overnight and latest[entry.day] >= 18 * HOUR else 0
        if shift and latest[entry.day] < DAY:
            warn(entry.row.number, "start", "This follows the evening, so it is read as after midnight.")
        end = entry.end if entry.end is None or entry.end > entry.start else entry.end + DAY
        latest[entry.day] = entry.start + shift
        yield entry._replace(start=entry.start + shift, end=end and end + shift)


def _joined(entries: Sequence[Listed]) -> Iterator[Listed]:
    for _, group in groupby(entries, key=lambda entry: (entry.day, entry.title)):
        current, *others = group
        for entry in others:
            if entry.start == current.end:
                current = current._replace(end=entry.end)
            else:
                yield current
                current = entry
        yield current
