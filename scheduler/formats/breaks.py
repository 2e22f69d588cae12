"""Breaks as a table."""

from scheduler.formats import spelling
from scheduler.formats.reading import Options
from scheduler.formats.tables import FaultyRows, read_table
from scheduler.models import Break


def read_breaks(content: bytes, options: Options) -> list[Break]:
    rows = read_table(content, ["start", "length"])
    breaks: dict[object, tuple[int, Break]] = {}
    for row in rows:
        days, on = row.optional("days", spelling.read_days), row.optional("date", spelling.read_date)
        start, length = (
            row.required("start", spelling.read_start),
            row.required("length", spelling.read_length),
        )
        if not row.faults and (days is None) == (on is None):
            row.fault("days", "Give either days or a date.")
        if row.faults or start is None or length is None:
            continue
        new = Break(days=days, date=on, start=start, length=length)
        number, first = breaks.setdefault((days, on, start), (row.number, new))
        if first.length != length:
            row.fault("length", f"Row {number} gives the same break another length.")
    if faults := [fault for row in rows for fault in row.faults]:
        raise FaultyRows(faults)
    return [new for _, new in breaks.values()]
