"""Programmes as a table, in which each row is dated, weekly, or on some weekdays between two dates."""

import re
from collections.abc import Callable, Sequence
from datetime import date, datetime, time, timedelta

from scheduler.clock import DAY, ONE_DAY, Clock
from scheduler.formats import spelling
from scheduler.formats.options import Options
from scheduler.formats.reading.programmes import columns, guide, listings
from scheduler.formats.reading.programmes.columns import (
    DAY_COLUMNS,
    END_DAY_COLUMNS,
    PROGRAMMES,
    dates_in,
    day_in,
    is_date,
)
from scheduler.formats.reading.times import dates_on, split_ranges, twelve_hour_turns
from scheduler.formats.tables.rows import Row, date_reader, refuse_faults
from scheduler.formats.tables.table import Table, listed, read_table
from scheduler.models import weekdays

LONGEST_DAYS = 31
"""Of one airing. A longer one is surely a season without its weekdays."""


def read_programme_table(content: bytes, clock: Clock, options: Options) -> guide.Guide:
    table = read_table(content, options, PROGRAMMES)
    rows = table.rows
    split_ranges(rows, "start", "end")
    dates = [Row(row.number, dates_in(row), row.faults) for row in rows]
    reader = _Reader(table, clock, date_reader(dates, [*DAY_COLUMNS, *END_DAY_COLUMNS], options))
    has_ends = any(row.cells.get(column) for row in rows for column in ["end", "duration"])
    if table.is_grid or not has_ends:
        reader.add_listing(rows, has_ends)
    else:
        for row in rows:
            reader.add(row)
    refuse_faults(rows)
    if reader.repeats:
        table.warnings.append(
            f"These rows repeat a programme, which is loaded once: {listed(reader.repeats)}."
        )
    doubts = [
        *guide.find_overruns(reader.weekly),
        *guide.find_overruns(reader.dated),
        *guide.find_backward_steps(reader.dated),
    ]
    reader.guide.warnings += dict.fromkeys([*table.notes, *table.warnings, *doubts])
    return reader.guide


class _Reader:
    def __init__(self, table: Table, clock: Clock, read_date: Callable[[str], date]) -> None:
        self.table, self.clock, self.read_date, self.guide = table, clock, read_date, guide.Guide()
        self.read_days = spelling.days_reader(
            {day_in(row, c) for row in table.rows for c in DAY_COLUMNS} - {""}
        )
        self.weekly: list[guide.Stretch] = []
        self.dated: list[guide.Stretch] = []
        self.repeats: list[int] = []

    def add(self, row: Row) -> None:
        title, entry = row.required("title", guide.read_title), self._listed(row)
        given = next((column for column in ["end", "duration"] if row.cells.get(column)), None)
        end_day = self._day(row, END_DAY_COLUMNS)
        if not given:
            row.fault("end", "Give an end or a duration.")
        if row.faults or title is None or entry is None or entry.end is None:
            return
        try:
            if season := self._season(row, entry.day, end_day):
                for on in season:
                    self._add(entry._replace(title=title, day=on), has_end_day=False)
            else:
                later = DAY * _days_between(entry.day, end_day) if given == "end" else 0
                self._add(entry._replace(title=title, end=entry.end + later), has_end_day=end_day is not None)
        except ValueError as error:
            row.fault(given or "end", str(error))

    def add_listing(self, rows: list[Row], has_ends: bool) -> None:
        for row, doubt in twelve_hour_turns(
            rows, lambda row: columns.split(row.cells["start"]).time, self._list_of
        ):
            row.fault("start", doubt)
        entries = []
        for row in rows:
            title = (row.optional if self.table.is_grid else row.required)("title", guide.read_title)
            if (entry := self._listed(row)) and not row.faults:
                season = self._season(row, entry.day, self._day(row, ["end_date"]))
                days: Sequence[date | int] = season or [entry.day]
                entries += [entry._replace(title=title or "", day=day) for day in days]
                guide.check_count(len(entries))
        if not has_ends and entries:
            self.table.notes.append(
                "The table gives no ends, so each programme runs until the next one starts."
            )
        if empty := list(dict.fromkeys(entry.row.number for entry in entries if not entry.title)):
            self.table.warnings.append(
                f"These rows have an empty cell, which is read as no programme: {listed(empty)}. "
                "If one runs on there, repeat its title."
            )
        for entry in listings.completed(entries, self.table.warn, joining=self.table.is_grid):
            try:
                self._add(entry, has_end_day=False)
            except ValueError as error:
                entry.row.fault("start", str(error))

    def _list_of(self, row: Row) -> tuple[str, ...]:
        """A grid has one list of times for all its days."""
        return () if self.table.is_grid else tuple(day_in(row, column) for column in DAY_COLUMNS)

    def _listed(self, row: Row) -> listings.Listed | None:
        start, end = row.required("start", columns.read_time), row.optional("end", columns.read_time)
        if start is not None and not any(day_in(row, column) for column in DAY_COLUMNS):
            row.fault("start", "Give a date or days, as in 2027-03-28 06:00 or Mon-Fri 06:00.")
        if end is not None and not day_in(row, "end") and not self._ends_on_another_day(row):
            row.optional(
                "end", lambda cell: spelling.check_span(columns.split(row.cells["start"]).time, cell)
            )
        if not row.cells.get("end") and (length := row.optional("duration", columns.read_duration)):
            end = (start or 0) + int(length.total_seconds())
        day = self._day(row, DAY_COLUMNS)
        return None if start is None or day is None else listings.Listed(row, "", day, start, end)

    @staticmethod
    def _ends_on_another_day(row: Row) -> bool:
        """A stated end day settles a 12-hour doubt, unless it only ends a season."""
        end_day = row.cells.get("end_date")
        return (
            bool(end_day)
            and end_day != row.cells.get("date")
            and not (row.cells.get("days") and is_date(end_day or ""))
        )

    def _day(self, row: Row, columns: list[str]) -> date | int | None:
        """A date if any of these cells has one, or else weekday bits."""
        days = Row(row.number, {column: day_in(row, column) for column in columns}, row.faults)
        for column, text in days.cells.items():
            if re.search(r"\d", text) and (column != "days" or is_date(text)):
                return days.optional(column, self.read_date)
        return next((days.optional(c, self.read_days) for c in columns if days.cells[c]), None)

    def _season(self, row: Row, first: date | int, last: date | int | None) -> list[date]:
        """The dates of a row that has weekdays and two dates. Empty if its weekday only repeats its date."""
        text = row.cells.get("days") or day_in(row, "start")
        days = Row(row.number, {"days": text}, []).optional("days", self.read_days)
        if not days or not isinstance(first, date):
            return []
        is_own = days == weekdays.to_bits([first.weekday()])
        if isinstance(last, date) and (last - first).days >= (7 if is_own else 1):
            if dates := dates_on(days, first, last):
                return dates
            row.fault("days", f"None of these days falls between {first} and {last}.")
        elif not weekdays.includes(days, first):
            row.fault(
                "days", f"{first} is a {first:%A}. For a season on these days, give it an end date too."
            )
        elif not is_own:
            self.table.warn(
                row.number, "days", f"It airs on {first} alone. For a season, give it an end date."
            )
        return []

    def _add(self, entry: listings.Listed, has_end_day: bool) -> None:
        assert entry.end is not None
        row, start, end = entry.row, entry.start, entry.end
        wraps = end <= start and (not has_end_day or end == 0 or isinstance(entry.day, int))
        if wraps:
            end += DAY * ((start - end) // DAY + 1)
        if wraps and end - start == DAY and start:
            self.table.warn(row.number, "end", "It ends when it starts, so it is taken to run for 24 hours.")
        if isinstance(entry.day, date):
            self._add_dated(entry, entry.day, end, wraps)
        else:
            self._add_weekly(entry, entry.day, end, wraps)

    def _add_dated(self, entry: listings.Listed, on: date, end: int, wraps: bool) -> None:
        row, midnight = entry.row, datetime.combine(on, time())
        opens, closes = columns.split(row.cells["start"]), columns.split(row.cells.get("end", ""))
        first = self.clock.moment((midnight + timedelta(seconds=entry.start)).replace(tzinfo=opens.zone))
        reading = midnight + timedelta(seconds=end)
        last = self.clock.moment(reading.replace(tzinfo=closes.zone or opens.zone))
        by_length = row.cells.get("duration") and not row.cells.get("end")
        length = timedelta(seconds=end - entry.start)
        airing = guide.Airing(first.instant, first.after(length) if by_length else last.instant, entry.title)
        if airing.ends_at < airing.starts_at:
            raise ValueError("It ends before it starts.")
        if length.days > LONGEST_DAYS:
            raise ValueError(
                f"This would be one airing of {length.days} days. For a season, give its weekdays."
            )
        if length > ONE_DAY:
            self.table.warn(
                row.number, "end", f"This is one airing of {spelling.write_length(end - entry.start)}."
            )
        if airing in self.guide.airings:
            self.repeats.append(row.number)
            return
        self.guide.add_airing(airing, self.clock)
        since, till = int(airing.starts_at.timestamp()), int(airing.ends_at.timestamp())
        self.dated.append(guide.Stretch(since, till, row.number, entry.title, wraps))

    def _add_weekly(self, entry: listings.Listed, days: int, end: int, wraps: bool) -> None:
        parts = {  # a window holds 24 hours at most
            guide.Weekly(
                weekdays.shifted(days, opens // DAY),
                spelling.time_of(opens),
                spelling.time_of(min(opens + DAY, end)),
                entry.title,
            )
            for opens in range(entry.start, end, DAY)
        }
        if parts <= self.guide.weekly:
            self.repeats.append(entry.row.number)
            return
        self.guide.weekly |= parts
        for midnight in (weekday * DAY for weekday in weekdays.from_bits(days)):
            self.weekly.append(
                guide.Stretch(midnight + entry.start, midnight + end, entry.row.number, entry.title, wraps)
            )


def _days_between(day: date | int, end_day: date | int | None) -> int:
    if end_day is None:
        return 0
    if isinstance(end_day, date):
        if not isinstance(day, date):
            raise ValueError("A weekly programme cannot end on a date. Give its start a date too.")
        return (end_day - day).days
    days = weekdays.to_bits([day.weekday()]) if isinstance(day, date) else day
    for later in range(7):
        if weekdays.shifted(days, later) == end_day:
            return later
    raise ValueError("The days on which it ends do not match the days on which it starts.")
