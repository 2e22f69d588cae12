"""Requests as a table, one row per window."""

from dataclasses import dataclass, field
from datetime import date

from scheduler.formats import spelling
from scheduler.formats.tables import FaultyRows, read_table
from scheduler.models import Window

COLUMNS = ["advertiser", "first_day", "last_day", "days", "from", "to", "min_length"]


@dataclass
class RequestRows:
    """The rows that share an advertiser and dates."""

    row: int
    advertiser: str
    first_day: date
    last_day: date
    min_length: int
    windows: list[Window] = field(default_factory=list)


def read_requests(content: bytes) -> list[RequestRows]:
    rows = read_table(content, COLUMNS)
    requests: dict[object, RequestRows] = {}
    for row in rows:
        name = row.required("advertiser", spelling.read_name)
        first, last = (
            row.required("first_day", spelling.read_date),
            row.required("last_day", spelling.read_date),
        )
        days = row.required("days", spelling.read_days)
        start, end = row.required("from", spelling.read_start), row.required("to", spelling.read_end)
        length = row.required("min_length", spelling.read_length)
        if first and last and last < first:
            row.fault("last_day", "The last day is before the first day.")
        if not (name and first and last and days and start and end and length):
            continue
        new = RequestRows(row.number, name, first, last, length)
        request = requests.setdefault((name.casefold(), first, last), new)
        request.windows.append(Window(days=days, start=start, end=end))
        if request.min_length != length:
            row.fault("min_length", f"Row {request.row} gives the same request another length.")
    if faults := [fault for row in rows for fault in row.faults]:
        raise FaultyRows(faults)
    return list(requests.values())
