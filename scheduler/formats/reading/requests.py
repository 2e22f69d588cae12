"""Requests as a table, one row per window."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, time
from functools import cache, partial
from typing import Any

from scheduler.clock import DAY
from scheduler.formats import spelling
from scheduler.formats.options import Options
from scheduler.formats.reading.request_columns import REQUESTS
from scheduler.formats.reading.times import split_ranges
from scheduler.formats.tables.finding import NoHeader
from scheduler.formats.tables.rows import Fault, Row, date_reader, days_reader, refuse_faults
from scheduler.formats.tables.table import Table, listed, read_table
from scheduler.models import weekdays
from scheduler.models.people import HIGHEST_CART, LONGEST_NAME, MOST_SHARES
from scheduler.models.terms import DATES, LENGTHS, TERMS, highest

MOST_WINDOWS = 100  # of one request

Wanted = tuple[int, time, time, str]  # a window: days, start, end and programme
Readers = Mapping[str, Callable[[str], Any]]


def _reader_of(name: str) -> Callable[[str], Any]:
    if name in LENGTHS:
        return spelling.read_airtime
    if most := highest(name):
        return partial(spelling.read_count, most=most)
    if longest := TERMS[name].max_length:
        return partial(spelling.read_name, most=longest)
    return spelling.read_yes_or_no


LIMITS: Readers = {name: _reader_of(name) for name in TERMS if name not in DATES}
RECORD: Readers = {
    "weight": partial(spelling.read_count, most=MOST_SHARES),
    "category": partial(spelling.read_name, most=60),
    "cart": partial(spelling.read_count, most=HIGHEST_CART),
}


@dataclass
class Stated:
    """Fields that several rows may state, and must agree on. None is a column left empty on all of them."""

    values: dict[str, Any] = field(default_factory=dict)
    _rows: dict[str, int] = field(default_factory=dict)

    def read(self, row: Row, readers: Readers) -> None:
        for column in readers.keys() & row.cells.keys():
            value = row.optional(column, readers[column])
            if self.values.get(column) is None:
                self.values[column], self._rows[column] = value, row.number
            elif value is not None and value != self.values[column]:
                row.fault(
                    column,
                    f"Row {self._rows[column]} gives a different value for the same advertiser. "
                    "Make the two rows agree.",
                )


@dataclass
class RequestRows:
    """The rows that share an advertiser, a campaign and dates."""

    row: int
    advertiser: str
    campaign: str
    first_day: date
    last_day: date
    record: Stated  # of the advertiser, shared by all its requests
    limits: Stated = field(default_factory=Stated)
    rows: list[int] = field(default_factory=list)
    windows: list[Wanted] = field(default_factory=list)
    programmes: dict[str, int] = field(default_factory=dict)  # each title, and the first row that asks for it
    warnings: list[str] = field(default_factory=list)

    def add(self, row: Row, days: int, start: time, end: time, programme: str) -> None:
        self.rows.append(row.number)
        if programme:
            self.programmes.setdefault(programme, row.number)
            if (start, end) != (time(), time()):
                cause = (
                    f"The times in this row are ignored, because it asks for the programme “{programme}”, "
                    "whenever that airs."
                )
                self.warnings.append(str(Fault(row.number, "from", cause)))
            start = end = time()
        if (window := (days, start, end, programme)) in self.windows:
            return
        if len(self.windows) < MOST_WINDOWS:
            self.windows.append(window)
        else:
            row.fault("from", f"A request can have at most {MOST_WINDOWS} rows of times.")


def read_requests(
    content: bytes, options: Options, namesakes: Collection[str] = ()
) -> tuple[list[RequestRows], Table]:
    """Names that are alike are one advertiser's, but each of `namesakes`, written exactly, is its own."""
    table = read_table(content, options, REQUESTS)
    rows = table.rows
    split_ranges(rows, "from", "to")
    _split_dates(rows)
    if rows and "programme" not in rows[0].cells and not any({"from", "to"} <= r.cells.keys() for r in rows):
        raise NoHeader(
            "The table does not say when advertisers want to be heard. "
            "Add the columns “from” and “to”, or a column “programme”."
        )
    reader = _Reader(rows, options, namesakes)
    if divided := _name_by_length(rows, namesakes):
        table.notes.append(f"Each length becomes a campaign of its own, for: {listed(divided)}.")
    for row in rows:
        reader.add(row)
    refuse_faults(rows)
    requests = list(reader.requests.values())
    for request in requests:
        if request.limits.values.get("spots_per_week") and request.limits.values.get("whole_spots") is None:
            request.limits.values["whole_spots"] = True
    if joined := [f"{listed(r.rows)} ({r.advertiser})" for r in requests if len(r.rows) > 1]:
        table.notes.append(
            f"These rows share an advertiser and dates, and make one request: {listed(joined, '; ')}."
        )
    return requests, table


def _split_dates(rows: Sequence[Row]) -> None:
    for row in rows:
        if (both := row.cells.get("dates")) and not row.cells.get("first_day"):
            ends = re.split(r"\s+(?:-|to|bis|until|thru)\s+|\s*[–—]\s*", both)
            ends = ends if len(ends) == 2 else both.split("-")
            if len(ends) == 2:
                row.cells["first_day"], row.cells["last_day"] = (end.strip() for end in ends)
            else:
                row.fault("first_day", f"“{both}” is not two dates. Write it like 2027-03-01 to 2027-03-31.")


def _advertiser_key(name: str, namesakes: Collection[str]) -> tuple[bool, str]:
    return (True, name) if name in namesakes else (False, spelling.name_key(name))


def _name_by_length(rows: Sequence[Row], namesakes: Collection[str]) -> list[str]:
    """Rows that differ in length cannot be one request. Returns the advertisers that get such campaigns."""
    groups: dict[object, list[Row]] = defaultdict(list)
    for row in rows:
        if not (cells := row.cells).get("campaign"):
            advertiser = _advertiser_key(cells["advertiser"], namesakes)
            groups[advertiser, cells.get("first_day", ""), cells.get("last_day", "")].append(row)
    divided = []
    for group in groups.values():
        if len({row.cells.get("min_length") for row in group}) > 1:
            lengths = [row.optional("min_length", spelling.read_airtime) for row in group]
            if len(set(lengths) - {None}) > 1:
                divided.append(group[0].cells["advertiser"])
                for row, length in zip(group, lengths, strict=True):
                    row.cells["campaign"] = spelling.write_length(length or 0)
    return divided


class _Reader:
    def __init__(self, rows: Sequence[Row], options: Options, namesakes: Collection[str]) -> None:
        self._read_date, self._namesakes = date_reader(rows, ["first_day", "last_day"], options), namesakes
        self._read_days, self._read_late = days_reader(rows), cache(spelling.read_late)
        self._check_span = cache(spelling.check_span)
        self._records: dict[object, Stated] = {}
        self.requests: dict[object, RequestRows] = {}

    def add(self, row: Row) -> None:
        exact = row.cells.get("advertiser") in self._namesakes
        name = row.required("advertiser", str if exact else spelling.read_advertiser)
        first, last = row.required("first_day", self._read_date), row.required("last_day", self._read_date)
        campaign, window = row.optional("campaign", _read_campaign) or "", self._window(row)
        row.required("min_length", str)
        if first and last and last < first:
            row.fault("last_day", "The last day is before the first day.")
        limits, record = Stated(), Stated()
        if name and first and last and window:
            key = _advertiser_key(row.cells["advertiser"], self._namesakes)
            record = self._records.setdefault(key, record)
            request = self.requests.setdefault(
                (key, campaign and spelling.name_key(campaign), first, last),
                RequestRows(row.number, name, campaign, first, last, record),
            )
            request.add(row, *window)
            limits = request.limits
        limits.read(row, LIMITS)
        record.read(row, RECORD)

    def _window(self, row: Row) -> Wanted | None:
        """From `24:00` on, a start is in the night after its days."""
        days = row.required("days", self._read_days)
        programme = row.optional("programme", spelling.read_name) or ""
        if row.cells.get("programme"):
            start: int | None = row.optional("from", self._read_late) or 0
            end: int | None = row.optional("to", self._read_late) or 0
        else:
            start, end = row.required("from", self._read_late), row.required("to", self._read_late)
            row.optional("to", partial(self._check_span, row.cells.get("from", "")))
        if not days or start is None or end is None:
            return None
        if end - start > DAY:
            row.fault("to", "A window can last at most 24 hours.")
        return (
            weekdays.shifted(days, start // DAY),
            spelling.time_of(start),
            spelling.time_of(end),
            programme,
        )


_read_campaign = partial(spelling.read_name, most=LONGEST_NAME)
