"""Requests as a table, one row per window."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from typing import Any

from scheduler.formats import spelling
from scheduler.formats.reading import Options
from scheduler.formats.tables import FaultyRows, Row, read_table
from scheduler.models import Window
from scheduler.models.people import HIGHEST_CART, MOST_SHARES
from scheduler.models.requests import MOST_PER_BREAK

REQUIRED = ["advertiser", "first_day", "last_day", "days", "from", "to", "min_length"]

Readers = Mapping[str, Callable[[str], Any]]
TERMS: Readers = {
    "min_length": spelling.read_length,
    "whole_spots": spelling.read_yes_or_no,
    "max_per_break": partial(spelling.read_count, most=MOST_PER_BREAK),
    "max_total": spelling.read_length,
}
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
                row.fault(column, f"Row {self._rows[column]} says otherwise for the same advertiser.")


@dataclass
class RequestRows:
    """The rows that share an advertiser and dates."""

    row: int
    advertiser: str
    first_day: date
    last_day: date
    record: Stated  # of the advertiser, shared by all its requests
    terms: Stated = field(default_factory=Stated)
    windows: list[Window] = field(default_factory=list)


def read_requests(content: bytes, options: Options) -> list[RequestRows]:
    rows = read_table(content, REQUIRED)
    requests: dict[object, RequestRows] = {}
    records: dict[str, Stated] = {}
    for row in rows:
        name = row.required("advertiser", spelling.read_name)
        first = row.required("first_day", spelling.read_date)
        last = row.required("last_day", spelling.read_date)
        days = row.required("days", spelling.read_days)
        start, end = row.required("from", spelling.read_start), row.required("to", spelling.read_end)
        row.required("min_length", str)
        if first and last and last < first:
            row.fault("last_day", "The last day is before the first day.")
        terms, record = Stated(), Stated()
        if name and first and last and days and start and end:
            record = records.setdefault(name.casefold(), record)
            new = RequestRows(row.number, name, first, last, record)
            request = requests.setdefault((name.casefold(), first, last), new)
            request.windows.append(Window(days=days, start=start, end=end))
            terms = request.terms
        terms.read(row, TERMS)
        record.read(row, RECORD)
    if faults := [fault for row in rows for fault in row.faults]:
        raise FaultyRows(faults)
    return list(requests.values())
