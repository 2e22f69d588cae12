"""Programmes as a table, in which each row is dated or weekly."""

import re
from collections.abc import Callable, Sequence
from datetime import date, datetime, time, timedelta

from scheduler.clock import DAY, ONE_DAY, Clock
from scheduler.errors import Refused
from scheduler.formats import spelling
from scheduler.formats.options import Options
from scheduler.formats.reading.programmes import cells
from scheduler.formats.reading.programmes.guide import Airing, Guide, Weekly, read_title
from scheduler.formats.reading.programmes.overruns import Stretch, find_overruns
from scheduler.formats.tables.rows import FaultyRows, Row, date_reader, read_table
from scheduler.models import weekdays

COLUMNS = {
    "title": [
        *("programme", "program", "show", "name", "subject", "programme title", "program title"),
        *("show title", "programme name", "program name", "show name"),
    ],
    "start": ["starts", "start time", "starts at", "from", "since", "begin", "begins", "time", "air time"],
    "end": ["ends", "end time", "ends at", "to", "till", "until", "stop", "stop time", "finish"],
    "duration": ["length", "running time", "runtime", "minutes", "mins"],
    "days": ["day", "weekday", "weekdays", "day of week", "days of week", "start day"],
    "date": ["start date", "air date", "broadcast date"],
    "end_date": ["end day"],
}
_DAY_COLUMNS = ["start", "date", "days"]
_END_DAY_COLUMNS = ["end", "end_date"]


def read_programme_table(content: bytes, clock: Clock, options: Options) -> Guide:
    rows = read_table(content, options, COLUMNS, ["title", "start"], _columns_by_content)
    if not any(row.cells.get(column) for row in rows for column in ["end", "duration"]) and rows:
        raise Refused("The table gives no programme an end. Add a column named end or duration.")
    dates = [Row(row.number, _dates_in(row), row.faults) for row in rows]
    table = _Table(clock, date_reader(dates, [*_DAY_COLUMNS, *_END_DAY_COLUMNS], options))
    for row in rows:
        table.add(row)
    if faults := [fault for row in rows for fault in row.faults]:
        raise FaultyRows(faults)
    table.guide.warnings += find_overruns(table.weekly) + find_overruns(table.dated)
    return table.guide


def _columns_by_content(first_row: Sequence[str]) -> list[str] | None:
    """Without a header: two times are the start and end, and the first other text is the title."""
    columns: list[str] = []
    texts_before_start = 0
    for position, cell in enumerate(first_row):
        if cells.is_time(cell):
            kinds = ["start", "end"]
        elif cells.is_days(cell) or re.fullmatch(r"\d+([-/.])\w+\1\d+( 00:00:00)?", cell):
            kinds = ["date", "end_date"] if "start" not in columns else ["end_date"]
        else:
            kinds = ["title"] if cell and not cell.isdecimal() else []
            texts_before_start += bool(kinds) and "start" not in columns
        columns.append(next((kind for kind in kinds if kind not in columns), f"column {position + 1}"))
    # Of several texts before the times, any could be the title.
    return columns if {"title", "start", "end"} <= set(columns) and texts_before_start < 2 else None


def _day_in(row: Row, column: str) -> str:
    text = row.cells.get(column, "")
    return cells.split(text).day if column in ("start", "end") else text


def _dates_in(row: Row) -> dict[str, str]:
    days = {column: _day_in(row, column) for column in [*_DAY_COLUMNS, *_END_DAY_COLUMNS]}
    return {column: text if re.search(r"\d", text) else "" for column, text in days.items()}


class _Table:
    def __init__(self, clock: Clock, read_date: Callable[[str], date]) -> None:
        self.clock, self.read_date, self.guide = clock, read_date, Guide()
        self.weekly: list[Stretch] = []
        self.dated: list[Stretch] = []

    def add(self, row: Row) -> None:
        title, start = row.required("title", read_title), row.required("start", cells.read_start)
        end = row.optional("end", cells.read_end)
        given = next((column for column in ["end", "duration"] if row.cells.get(column)), None)
        length = row.optional("duration", cells.read_duration) if given == "duration" else None
        day, end_day = self._day(row, _DAY_COLUMNS), self._day(row, _END_DAY_COLUMNS)
        if not given:
            row.fault("end", "Give an end or a duration.")
        if start is not None and not any(_day_in(row, column) for column in _DAY_COLUMNS):
            row.fault("start", "Give a date or days, as in 2027-03-28 06:00 or Mon-Fri 06:00.")
        if row.faults or title is None or start is None or day is None:
            return
        try:
            if length:
                end = start + int(length.total_seconds())
            elif end is not None:
                end += _days_between(day, end_day) * DAY
            if end is not None and isinstance(day, date):
                self._add_dated(row, title, datetime.combine(day, time()), start, end, length)
            elif end is not None and isinstance(day, int):
                self._add_weekly(row, title, day, start, end)
        except ValueError as error:
            row.fault(given or "end", str(error))

    def _day(self, row: Row, columns: list[str]) -> date | int | None:
        """A date if any of these cells has one, or else weekday bits."""
        days = Row(row.number, {column: _day_in(row, column) for column in columns}, row.faults)
        for column, text in days.cells.items():
            if re.search(r"\d", text):
                return days.optional(column, self.read_date)
        return next((days.optional(c, spelling.read_days) for c in columns if days.cells[c]), None)

    def _add_dated(
        self, row: Row, title: str, midnight: datetime, start: int, end: int, length: timedelta | None
    ) -> None:
        opens, closes = cells.split(row.cells["start"]), cells.split(row.cells.get("end", ""))
        has_end_day = any(_day_in(row, column) for column in _END_DAY_COLUMNS)
        wraps = end <= start and (not has_end_day or end == 0)
        first = self.clock.moment((midnight + timedelta(seconds=start)).replace(tzinfo=opens.zone))
        reading = midnight + timedelta(seconds=end) + wraps * ONE_DAY
        last = self.clock.moment(reading.replace(tzinfo=closes.zone or opens.zone))
        airing = Airing(first.instant, first.after(length) if length else last.instant, title)
        if airing.ends_at < airing.starts_at:
            raise ValueError("It ends before it starts.")
        self.guide.add_airing(airing, self.clock)
        since, till = int(airing.starts_at.timestamp()), int(airing.ends_at.timestamp())
        self.dated.append(Stretch(since, till, row.number, title, wraps))

    def _add_weekly(self, row: Row, title: str, days: int, start: int, end: int) -> None:
        wraps = end <= start
        end += wraps * DAY
        for weekday in weekdays.from_bits(days):
            self.weekly.append(Stretch(weekday * DAY + start, weekday * DAY + end, row.number, title, wraps))
        for later, opens in enumerate(range(start, end, DAY)):  # a window holds 24 hours at most
            closes = min(opens + DAY, end)
            self.guide.weekly.add(Weekly(_shifted(days, later), _time_of(opens), _time_of(closes), title))


def _days_between(day: date | int, end_day: date | int | None) -> int:
    if end_day is None:
        return 0
    if isinstance(end_day, date):
        if not isinstance(day, date):
            raise ValueError("A weekly programme cannot end on a date. Give its start a date too.")
        return (end_day - day).days
    days = weekdays.to_bits([day.weekday()]) if isinstance(day, date) else day
    for later in range(7):
        if _shifted(days, later) == end_day:
            return later
    raise ValueError("The days on which it ends do not match the days on which it starts.")


def _shifted(days: int, later: int) -> int:
    return weekdays.to_bits((weekday + later) % 7 for weekday in weekdays.from_bits(days))


def _time_of(seconds: int) -> time:
    return (datetime.min + timedelta(seconds=seconds)).time()
