"""Requests as a table, one row per window."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from datetime import date, time
from functools import cache, partial
from typing import Any

from scheduler.errors import Refused
from scheduler.formats import spelling
from scheduler.formats.options import Options
from scheduler.formats.tables.rows import Fault, FaultyRows, Row, date_reader, read_table
from scheduler.models.campaigns import LONGEST_NAME
from scheduler.models.people import HIGHEST_CART, MOST_SHARES
from scheduler.models.requests import MOST_PER_BREAK, MOST_PER_WEEK

MOST_WINDOWS = 100  # of one request

COLUMNS = {
    "advertiser": [
        "advertiser name",
        "client",
        "client name",
        "customer",
        "sponsor",
        "company",
        "business",
        "name",
    ],
    "first_day": [
        "first date",
        "start date",
        "start day",
        "from date",
        "date from",
        "begin date",
        "valid from",
    ],
    "last_day": ["last date", "end date", "end day", "to date", "date to", "valid to", "valid until"],
    "days": ["day", "weekday", "weekdays", "day of week", "days of week", "days of the week", "dow"],
    "from": ["start", "start time", "from time", "time from", "begin", "window start", "earliest"],
    "to": ["end", "end time", "to time", "time to", "until", "till", "window end", "latest"],
    "min_length": [
        "minimum length",
        "min duration",
        "minimum duration",
        "min len",
        "length",
        "duration",
        "spot length",
        "slot length",
        "seconds",
    ],
    "whole_spots": ["whole spot", "exact length", "fixed length"],
    "max_per_break": [
        "maximum per break",
        "most per break",
        "max spots per break",
        "most spots per break",
        "spots per break",
    ],
    "max_total": ["maximum total", "max airtime", "max airtime per day", "most airtime per day"],
    "weight": ["shares"],
    "category": ["product category", "industry", "sector"],
    "cart": ["cart number", "cart no", "cart id"],
    "programme": ["program", "show", "programme title", "program title", "during"],
    "campaign": ["campaign name"],
    "spots_per_week": ["spots a week", "weekly spots", "spots/week", "spots/wk"],
    "promised": [],
}
NEWER = ["campaign", "spots_per_week", "promised"]
"""An export has these only if a request uses one of them."""
REQUIRED = ["advertiser", "first_day", "last_day", "days", "min_length"]

Wanted = tuple[int, time, time, str]  # a window: days, start, end and programme
Readers = Mapping[str, Callable[[str], Any]]
LIMITS: Readers = {
    "min_length": spelling.read_airtime,
    "whole_spots": spelling.read_yes_or_no,
    "max_per_break": partial(spelling.read_count, most=MOST_PER_BREAK),
    "max_total": spelling.read_airtime,
    "spots_per_week": partial(spelling.read_count, most=MOST_PER_WEEK),
    "promised": spelling.read_yes_or_no,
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
    windows: list[Wanted] = field(default_factory=list)
    programmes: dict[str, int] = field(default_factory=dict)  # each title, and the first row that asks for it
    warnings: list[str] = field(default_factory=list)

    def add(self, row: Row, days: int, start: time, end: time, programme: str) -> None:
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


def read_requests(content: bytes, options: Options, namesakes: Collection[str] = ()) -> list[RequestRows]:
    """Names that are alike are one advertiser's, but each of `namesakes`, written exactly, is its own."""
    rows = read_table(content, options, COLUMNS, REQUIRED)
    if rows and "programme" not in rows[0].cells and not {"from", "to"} <= rows[0].cells.keys():
        raise Refused(
            "The table does not say when advertisers want to be heard. "
            "Add the columns “from” and “to”, or a column “programme”."
        )
    read_date = date_reader(rows, ["first_day", "last_day"], options)
    read_days = cache(spelling.read_days)
    read_start, read_end = cache(spelling.read_start), cache(spelling.read_end)
    read_campaign = partial(spelling.read_name, most=LONGEST_NAME)
    requests: dict[object, RequestRows] = {}
    records: dict[object, Stated] = {}
    for row in rows:
        exact = row.cells.get("advertiser") in namesakes
        name = row.required("advertiser", str if exact else spelling.read_advertiser)
        first, last = row.required("first_day", read_date), row.required("last_day", read_date)
        days = row.required("days", read_days)
        campaign = row.optional("campaign", read_campaign) or ""
        programme = row.optional("programme", spelling.read_name) or ""
        start: time | None
        end: time | None
        if row.cells.get("programme"):
            start, end = row.optional("from", read_start) or time(), row.optional("to", read_end) or time()
        else:
            start, end = row.required("from", read_start), row.required("to", read_end)
            row.optional("to", partial(spelling.check_span, row.cells.get("from", "")))
        row.required("min_length", str)
        if first and last and last < first:
            row.fault("last_day", "The last day is before the first day.")
        limits, record = Stated(), Stated()
        if name and first and last and days and start and end:
            key = (exact, name if exact else spelling.name_key(name))
            record = records.setdefault(key, record)
            request = requests.setdefault(
                (key, campaign and spelling.name_key(campaign), first, last),
                RequestRows(row.number, name, campaign, first, last, record),
            )
            request.add(row, days, start, end, programme)
            limits = request.limits
        limits.read(row, LIMITS)
        record.read(row, RECORD)
    if faults := [fault for row in rows for fault in row.faults]:
        raise FaultyRows(faults)
    for request in requests.values():
        if request.limits.values.get("spots_per_week") and request.limits.values.get("whole_spots") is None:
            request.limits.values["whole_spots"] = True
    return list(requests.values())
