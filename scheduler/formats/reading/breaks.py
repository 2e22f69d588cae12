"""Breaks as a table."""

from scheduler.formats import spelling
from scheduler.formats.options import Options
from scheduler.formats.tables.rows import FaultyRows, date_reader, read_table
from scheduler.models import Break, weekdays

COLUMNS = {
    "days": ["day", "weekday", "weekdays", "day of week", "days of week", "days of the week", "dow"],
    "date": ["air date", "break date"],
    "start": [
        "start time",
        "starts",
        "starts at",
        "time",
        "begin",
        "begins",
        "from",
        "at",
        "break start",
        "break time",
    ],
    "length": [
        "duration",
        "dur",
        "len",
        "break length",
        "break duration",
        "seconds",
        "secs",
        "minutes",
        "mins",
    ],
}


def read_breaks(content: bytes, options: Options) -> list[Break]:
    rows = read_table(content, options, COLUMNS, ["start", "length"])
    read_date = date_reader(rows, ["date"], options)
    breaks: dict[object, tuple[int, Break]] = {}
    for row in rows:
        days, on = row.optional("days", spelling.read_days), row.optional("date", read_date)
        start, length = (
            row.required("start", spelling.read_start),
            row.required("length", spelling.read_airtime),
        )
        if on and days == weekdays.to_bits([on.weekday()]):  # a dated break, with its weekday beside it
            days = None
        if not row.faults and (days is None) == (on is None):
            row.fault(
                "days",
                "Give either days or a date. A break repeats on days of the week, or airs on one date.",
            )
        if row.faults or start is None or length is None:
            continue
        new = Break(days=days, date=on, start=start, length=length)
        number, first = breaks.setdefault((days, on, start), (row.number, new))
        if first.length != length:
            row.fault("length", f"Row {number} gives the same break another length.")
    if faults := [fault for row in rows for fault in row.faults]:
        raise FaultyRows(faults)
    return [new for _, new in breaks.values()]


def describe_break(offered: Break) -> str:
    when = spelling.write_days(offered.days) if offered.days else offered.date
    return f"{when} at {spelling.write_time(offered.start)}, {spelling.write_length(offered.length)}"
