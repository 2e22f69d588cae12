"""Requests as a table, one row per window. Rows that agree in all but their times make one line."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, time
from decimal import Decimal
from functools import cache, partial
from typing import Any

from scheduler.clock import DAY
from scheduler.formats import spelling
from scheduler.formats.options import Ambiguous, Options
from scheduler.formats.reading.request_columns import REQUESTS
from scheduler.formats.reading.request_numbers import NONE, TOTAL, with_plain_numbers
from scheduler.formats.reading.times import split_ranges
from scheduler.formats.tables.finding import DAY_COUNTS, NoHeader
from scheduler.formats.tables.rows import Fault, Row, date_reader, days_reader, refuse_faults
from scheduler.formats.tables.table import Table, listed, read_table
from scheduler.models import weekdays
from scheduler.models.people import LONGEST_NAME, MOST_SHARES
from scheduler.models.terms import DATES, LENGTHS, NUMBERS, PRICES, TERMS, highest

MOST_WINDOWS = 100  # of one request
_LOOKED_BACK = 20  # lines, for the one that a row with empty cells continues

_FREE = ("n/c", "nc", "no charge", "free", "bonus")
_SUM = re.compile(r"(?:grand |sub-?)?totals?:?|sum:?", re.IGNORECASE)
_ANY_TIME = ("ros", "run of schedule", "run of station", "any time", "anytime", "all day")
_OF_A_LINE = ("min_length", "promised", "filler", *PRICES, "reference")
"""Rows that differ in one of these, or in their number, are different lines."""

Wanted = tuple[int, time, time, str]  # a window: days, start, end and programme
Readers = Mapping[str, Callable[[str], Any]]


def _read_price(text: str) -> Decimal:
    return Decimal("0.00") if text.casefold() in _FREE else spelling.read_money(text)


def _reader_of(name: str) -> Callable[[str], Any]:
    if name in LENGTHS:
        return spelling.read_airtime
    if name in PRICES:
        return _read_price
    if most := highest(name):
        return partial(spelling.read_count, most=most)
    if longest := TERMS[name].max_length:
        return partial(spelling.read_name, most=longest)
    return spelling.read_yes_or_no


LIMITS: Readers = {name: _reader_of(name) for name in TERMS if name not in DATES}
RECORD: Readers = {
    "weight": partial(spelling.read_count, most=MOST_SHARES),
    "category": partial(spelling.read_name, most=60),
    "cart": spelling.read_cart,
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


@dataclass(eq=False)
class RequestRows:
    """The rows of one line."""

    row: int
    advertiser: str
    campaign: str
    first_day: date
    last_day: date
    record: Stated  # of the advertiser, shared by all its requests
    marks: dict[str, object]
    """What its rows say that tells it from the order's other lines."""
    label: str = ""
    """The sheet's own name for the line."""
    total: int | None = None
    """What the sheet says that a number a day or a week comes to."""
    limits: Stated = field(default_factory=Stated)
    rows: list[int] = field(default_factory=list)
    windows: list[Wanted] = field(default_factory=list)
    programmes: dict[str, int] = field(default_factory=dict)  # each title, and the first row that asks for it
    warnings: list[str] = field(default_factory=list)

    @property
    def orders_nothing(self) -> bool:
        return self.marks.get("number") == 0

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
    if table.rows and not table.read_as.keys() & {"from", "programme"}:
        raise NoHeader(
            "The table does not say when advertisers want to be heard. "
            "Add the columns “from” and “to”, or a column “programme”."
        )
    for row in [row for row in table.rows if _only_adds_up(row)]:
        table.rows.remove(row)
        table.notes.append(f"Row {row.number} only adds up other rows, and is left out.")
    for row in table.rows:
        if row.cells.get("from", "").casefold() in _ANY_TIME and not row.cells.get("to"):
            row.cells["from"], row.cells["to"] = "00:00", "24:00"
    split_ranges(table.rows, "from", "to")
    _split_dates(table.rows)
    rows = list(with_plain_numbers(table, options))
    reader = _Reader(table, rows, options, namesakes)
    for row in rows:
        reader.add(row)
    refuse_faults(rows)
    if reader.question:
        raise reader.question
    for request in reader.requests:
        _complete(request.limits.values)
    if joined := [request for request in reader.requests if len(request.rows) > 1]:
        named = listed([f"{listed(request.rows)} ({request.advertiser})" for request in joined], "; ")
        note = f"These rows share an advertiser and dates, and make one request: {named}."
        if any("number" in request.marks for request in joined):
            note += " Its number of spots counts once, for all of its rows."
        table.notes.append(note)
    return reader.requests, table


def _only_adds_up(row: Row) -> bool:
    has_dates = any(map(row.cells.get, ("first_day", "last_day", "dates")))
    return not has_dates and bool(_SUM.fullmatch(row.cells.get("advertiser", "")))


def _complete(values: dict[str, Any]) -> None:
    """One kind of number or of price replaces a stored one of another kind."""
    for kinds in (NUMBERS.values(), PRICES):
        if any(values.get(name) is not None for name in kinds):
            values |= {name: values.get(name) for name in kinds}
    if any(map(values.get, NUMBERS.values())) and values.get("whole_spots") is None:
        values["whole_spots"] = True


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


class _Reader:
    def __init__(
        self, table: Table, rows: Sequence[Row], options: Options, namesakes: Collection[str]
    ) -> None:
        self._same_number = options.same_number
        self._has_own_heading = table.has_own_heading("spots_per_week")
        self._is_weekly = "spots_per_week" in table.read_as
        self._read_date, self._namesakes = date_reader(rows, ["first_day", "last_day"], options), namesakes
        self._read_days, self._read_late = days_reader(rows), cache(spelling.read_late)
        self._check_span = cache(spelling.check_span)
        self._records: dict[object, Stated] = {}
        self._orders: dict[object, list[RequestRows]] = defaultdict(list)
        self._latest: dict[object, RequestRows] = {}
        self.requests: list[RequestRows] = []
        self.question: Ambiguous | None = None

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
            new = RequestRows(
                row.number, name, campaign, first, last, record, _marks(row), row.cells.get("line", "")
            )
            request = self._line_for(new, (key, campaign and spelling.name_key(campaign), first, last))
            request.add(row, *window)
            request.total = _lenient_count(row.cells.get(TOTAL, "")) if len(request.rows) == 1 else None
            limits = request.limits
        limits.read(row, LIMITS)
        record.read(row, RECORD)

    def _line_for(self, new: RequestRows, order: object) -> RequestRows:
        """The line that a row adds its times to: the latest of its order and dates that it agrees with."""
        key, earlier = (order, *new.marks.items()), self._orders[order]
        agreeing = (line for line in earlier[: -_LOOKED_BACK - 1 : -1] if _agree(line.marks, new.marks))
        line = self._latest.get(key) if "number" in new.marks else None
        if not (line := line or next(agreeing, None)) or self._counts_again(line, new):
            earlier.append(line := new)
            self.requests.append(new)
        line.marks |= new.marks
        self._latest[key] = line
        return line

    def _counts_again(self, line: RequestRows, new: RequestRows) -> bool:
        """Fairslot's own export repeats a number on each row of a line. Elsewhere, each row may be a line."""
        number = new.marks.get("number")
        if not isinstance(number, tuple) or "number" not in line.marks or new.label:
            return False
        if self._is_weekly and self._has_own_heading and number[0][0] == "spots_per_week":
            return False
        if not self._same_number and not self.question:
            self.question = Ambiguous(
                f"Rows {line.row} and {new.row} give {new.advertiser} the same number of spots for the same "
                "dates. Is each row a line with that number, or do the rows share it?",
                "same_number",
                {"lines": "Each row gets that number", "once": "The rows share that number"},
            )
        return self._same_number == "lines"

    def _window(self, row: Row) -> Wanted | None:
        """From `24:00` on, a start is in the night after its days."""
        days = row.required("days", self._read_days)
        programme = row.optional("programme", spelling.read_name) or ""
        if row.cells.get("programme"):
            start: int | None = row.optional("from", self._read_late) or 0
            end: int | None = row.optional("to", self._read_late) or 0
        else:
            start, end = row.required("from", self._read_late), row.required("to", self._read_late)
            if start is None and row.cells.get("from") and not row.cells.get("to"):
                row.faults[:] = [fault for fault in row.faults if fault.column != "to"]  # one cell, one fault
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


def _marks(row: Row) -> dict[str, object]:
    stated = {name: row.optional(name, LIMITS[name]) for name in _OF_A_LINE if row.cells.get(name)}
    stated |= {name: row.cells[name] for name in ("line", DAY_COUNTS) if row.cells.get(name)}
    numbers = tuple(
        (name, row.optional(name, LIMITS[name])) for name in NUMBERS.values() if row.cells.get(name)
    )
    return stated | ({"number": 0} if NONE in row.cells else {"number": numbers} if numbers else {})


def _agree(one: Mapping[str, object], other: Mapping[str, object]) -> bool:
    """An empty cell agrees with any other, but a row for no spots neither has nor continues other rows."""
    is_off = [marks.get("number") == 0 for marks in (one, other)]
    return is_off[0] == is_off[1] and all(one[name] == other[name] for name in one.keys() & other.keys())


def _lenient_count(text: str) -> int | None:
    return int(text) if text.isdecimal() and len(text) < 9 else None


_read_campaign = partial(spelling.read_name, most=LONGEST_NAME)
