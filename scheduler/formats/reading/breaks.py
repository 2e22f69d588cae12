"""Breaks as a table: weekly, on a date, on weekdays between two dates, or at a time past each hour."""

import re
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from functools import cache

from scheduler.clock import DAY, HOUR, LATEST
from scheduler.display_style import dated, timed
from scheduler.errors import Refused
from scheduler.formats import spelling
from scheduler.formats.cells import MOST_ROWS
from scheduler.formats.options import Options
from scheduler.formats.reading.times import dates_on, split_ranges, twelve_hour_turns
from scheduler.formats.tables.finding import NoHeader
from scheduler.formats.tables.headers import Kind
from scheduler.formats.tables.rows import Row, date_reader, days_reader, refuse_faults
from scheduler.formats.tables.table import Table, listed, read_table
from scheduler.models import Break, weekdays

COLUMNS = {
    "days": ["day", "weekday", "weekdays", "day of week", "days of week", "days of the week", "dow"],
    "date": ["air date", "break date"],
    "start": [
        *("start time", "starts", "starts at", "time", "begin", "begins", "from", "at"),
        *("break start", "break time"),
    ],
    "length": [
        *("duration", "dur", "len", "break length", "break duration"),
        *("seconds", "secs", "minutes", "mins"),
    ],
}
BREAKS = Kind(
    COLUMNS,
    layouts=[["start", "length"], ["minute", "length"], ["start", "end"], ["start"]],
    fallbacks={
        "start": ["times", "break", "breaks"],
        "end": ["end time", "ends", "ends at", "to", "until", "till", "stop", "finish", "break end"],
        "hour": ["hr"],
        "minute": ["min past", "minutes past", "minutes past the hour", "past the hour", "offset"],
        "am_pm": ["am or pm", "a/p"],
        "first_day": ["first date", "start date", "from date", "valid from"],
        "last_day": ["last date", "end date", "to date", "valid to", "valid until"],
    },
)
SHORTEST = 5
"""No spot fits a break of fewer seconds."""
LONGEST_BY_ITS_END = 2 * HOUR

_EVERY_HOUR = re.compile(
    r"(?:(?:xx|hh|\*\*?)?:[0-5]\d(?::[0-5]\d)?(?:\s*(?:[,;&/]|and)?\s*))+", re.IGNORECASE
)
_PAST = re.compile(
    r"(?:xx|hh|\*\*?|00?(?=:\d\d:))?:?([0-5]?\d)(?::([0-5]\d))?(?::00)?(?:min)?", re.IGNORECASE
)


def read_breaks(content: bytes, options: Options) -> tuple[list[Break], Table]:
    table = read_table(content, options, BREAKS)
    rows = table.rows
    split_ranges(rows, "start", "end")
    if rows and "length" not in rows[0].cells and not any(row.cells.get("end") for row in rows):
        raise NoHeader("No header row names these columns: length.")
    reader = _Reader(table, date_reader(rows, ["date", "first_day", "last_day"], options))
    for row in rows:
        reader.add(row)
    refuse_faults(rows)
    for row, doubt in twelve_hour_turns(
        rows, _plain_start, lambda r: (r.cells.get("days"), r.cells.get("date"))
    ):
        table.warn(row.number, "start", doubt)
    if reader.hourly:
        table.notes.append(f"These rows give a break in every hour of their days: {listed(reader.hourly)}.")
    if reader.repeats:
        table.warnings.append(f"These rows repeat a break, which is loaded once: {listed(reader.repeats)}.")
    return [new for _, new in reader.breaks.values()], table


def _plain_start(row: Row) -> str:
    return "" if row.cells.get("am_pm") or row.cells.get("hour") else row.cells.get("start", "")


class _Reader:
    def __init__(self, table: Table, read_date: Callable[[str], date]) -> None:
        self._table, self._read_date = table, read_date
        self._read_days, self._read_late = days_reader(table.rows), cache(spelling.read_late)
        # Beside whole times of day, a column of hours only repeats them.
        self._hours_count = any(row.cells.get("hour") and not self._repeats_hour(row) for row in table.rows)
        self.breaks: dict[object, tuple[int, Break]] = {}
        self.hourly: list[int] = []
        self.repeats: list[str] = []

    def add(self, row: Row) -> None:
        starts = self._starts(row)
        length, days = self._length(row, starts), list(self._days(row))
        if row.faults or not length:
            return
        repeated = 0
        for start in starts:
            later = start // DAY
            for day in days:
                new = Break(start=spelling.time_of(start), length=length)
                if isinstance(day, date):
                    new.date = min(LATEST, day + timedelta(days=later))
                else:
                    new.days = weekdays.shifted(day, later)
                number, first = self.breaks.setdefault((new.days, new.date, new.start), (row.number, new))
                if first.length != length:
                    row.fault("length", f"Row {number} gives the same break another length.")
                elif first is not new:
                    repeated = number
            if len(self.breaks) > MOST_ROWS:
                raise Refused(f"The table comes to more than the limit of {MOST_ROWS:,} breaks.")
        if repeated:
            self.repeats.append(f"{row.number} (as row {repeated})")

    def _starts(self, row: Row) -> list[int]:
        """In seconds after the midnight that begins its day."""
        text, half = row.cells.get("start", ""), row.cells.get("am_pm", "")
        column = "minute" if row.cells.get("minute") and not text else "start"
        by_hour = self._hours_count and row.cells.get("hour")
        if column == "minute" or by_hour or _EVERY_HOUR.fullmatch(text):
            past = row.required(column, _read_minutes_past) or []
            if by_hour:
                hour = row.optional("hour", lambda cell: self._read_late(f"{cell} {half}".strip()))
                return [(hour or 0) + seconds for seconds in past]
            self.hourly.append(row.number)
            return [hour * HOUR + seconds for hour in range(24) for seconds in past]
        has_half = half and not re.search(r"(?i)[ap]\.?m?\.?$", text)
        start = row.required("start", lambda cell: self._read_late(f"{cell} {half}" if has_half else cell))
        return [] if start is None else [start]

    def _repeats_hour(self, row: Row) -> bool:
        try:
            hour, start = (self._read_late(row.cells.get(name, "")) // HOUR for name in ("hour", "start"))
        except ValueError:
            return not row.cells["hour"][0].isdigit()
        return hour % 12 == start % 12

    def _length(self, row: Row, starts: list[int]) -> int | None:
        if row.cells.get("end") and not row.cells.get("length"):
            return row.required("end", lambda cell: self._until(cell, row, starts))
        length = row.required("length", spelling.read_airtime)
        if length and (cause := why_too_short(length)):
            self._table.warn(row.number, "length", cause)
        if length and row.cells.get("end") and not self._agrees(row, starts, length):
            self._table.warn(row.number, "end", "This does not match the length, which is used instead.")
        return length

    def _agrees(self, row: Row, starts: list[int], length: int) -> bool:
        try:
            return self._until(row.cells["end"], row, starts) == length
        except ValueError:
            return False

    def _until(self, end: str, row: Row, starts: list[int]) -> int | None:
        if not starts:
            return None
        if len(starts) > 1 or _EVERY_HOUR.fullmatch(end):
            length = (_read_minutes_past(end)[0] - starts[0]) % HOUR
        else:
            length = (self._read_late(end) - starts[0]) % (DAY // 2 if row.cells.get("am_pm") else DAY)
        if not 0 < length <= LONGEST_BY_ITS_END:
            lasting = spelling.write_length(length or DAY)
            raise ValueError(f"The break would last {lasting}. Check its times, or give it a length.")
        return length

    def _days(self, row: Row) -> Iterator[date | int]:
        """Its weekday bits, or its dates."""
        days, on = row.optional("days", self._read_days), row.optional("date", self._read_date)
        first, last = row.optional("first_day", self._read_date), row.optional("last_day", self._read_date)
        if row.faults:
            return
        if first or last:
            first = first or on
            if not first or not last or last < first:
                row.fault("last_day", "Give a first and a last day, in that order, or neither.")
                return
            if not (dates := dates_on(days or weekdays.EVERY_DAY, first, last)):
                row.fault("days", "None of these days falls between the first and the last day.")
            yield from dates
        elif on and days in (None, weekdays.to_bits([on.weekday()])):  # its weekday may stand beside it
            yield on
        elif days and not on:
            yield days
        else:
            row.fault(
                "days",
                "Give either days or a date. A break repeats on days of the week, or airs on one date.",
            )


def _read_minutes_past(text: str) -> list[int]:
    """`:20`, `20`, `20:30` or `:20 and :50`, in seconds."""
    found = [_PAST.fullmatch(word) for word in re.sub(r"\band\b|[,;&/]", " ", text).split()]
    if not found or not all(found):
        raise ValueError(f"“{text}” is not a time past the hour. Write it like :20.")
    return [60 * int(each[1]) + int(each[2] or 0) for each in found if each]


def why_too_short(length: int) -> str:
    """Empty for a length that a break may well have."""
    if length >= SHORTEST:
        return ""
    return f"No spot fits a break of {length} s. If minutes are meant, write {length} min."


def describe_break(offered: Break) -> str:
    when = spelling.write_days(offered.days) if offered.days else offered.date and dated(offered.date)
    return f"{when} at {timed(offered.start)}, {spelling.write_length(offered.length)}"
