"""A playout log as a table: LibreTime's, AzuraCast's, or one made to the station's own template."""

import re
from collections.abc import Callable
from datetime import UTC, date, datetime, time, timedelta
from functools import cache

from scheduler.clock import Clock
from scheduler.formats import spelling
from scheduler.formats.options import Options
from scheduler.formats.reading.logs import azuracast
from scheduler.formats.reading.logs.log import Entry, Log
from scheduler.formats.reading.programmes.cells import Written, split
from scheduler.formats.tables.headers import Kind, heading_key
from scheduler.formats.tables.rows import Row, date_reader, refuse_faults
from scheduler.formats.tables.table import listed, read_table

LOGS = Kind(
    {
        "time": [
            "start time",
            "air time",
            "time played",
            "played at",
            "aired",
            "aired at",
            "actual time",
            "timestamp",
        ],
        "date": ["start date", "air date"],
        "title": ["track", "song", "track title", "song title", "spot", "advertisement"],
        "artist": ["advertiser"],
        "code": ["cart", "cart number", "cart no"],
        "played": ["played length", "actual length", "actual duration"],
    },
    layouts=[["time", "title"], ["time", "code"], ["time", "artist"]],
    fallbacks={
        "time": ["start", "started", "date played", "date time", "datetime"],
        "title": ["name", "item", "description", "file", "filename", "file name", "path"],
    },
    by_machine=True,
)
_LIBRETIME = {"startdate", "starttime", "enddate", "endtime", "title"}
_AZURACAST = {"date", "time", "listeners", "track", "artist"}
_FRACTION = re.compile(r"(?<=:\d\d)[.,]\d+")
_UNIX_TIME = re.compile(r"[1-4]\d{9}(\.\d+)?")


def read_log_table(content: bytes, clock: Clock, on: date, options: Options) -> Log:
    table = read_table(content, options, LOGS)
    headings = set(map(heading_key, table.headings))
    if headings >= _LIBRETIME:
        log = Log("LibreTime history", notes=table.notes)
    elif headings >= _AZURACAST:
        log = Log(azuracast.SOURCE, merges_repeats=True, notes=table.notes)
    else:
        log = Log("Playout log", notes=table.notes, warnings=table.warnings)

    rows = [row for row in table.rows if re.search(r"\d", row.cells["time"])]
    if timeless := [row.number for row in table.rows if not re.search(r"\d", row.cells["time"])]:
        log.warnings.append(f"These rows have no time, and are left out: {listed(timeless)}.")
    times = [_split(row.cells["time"]) for row in rows]
    for row, written in zip(rows, times, strict=True):
        row.cells["date"] = written.day or row.cells.get("date", "")
    read_date = _date_reader(rows, on, options)
    for row, written in zip(rows, times, strict=True):
        if instants := _instants(row, written, row.optional("date", read_date) or on, clock):
            title, artist, code = (row.cells.get(name, "") for name in ("title", "artist", "code"))
            log.entries.append(
                Entry(row.number, instants, title, artist, code, seconds=row.optional("played", _read_played))
            )
    refuse_faults(rows)
    return log


def _split(cell: str) -> Written:
    return Written("", cell, None) if _UNIX_TIME.fullmatch(cell) else split(_FRACTION.sub("", cell))


def _date_reader(rows: list[Row], on: date, options: Options) -> Callable[[str], date]:
    """One day's log seldom settles the order of 03/04/2027, but the date that it is loaded for does."""
    cells = {row.cells["date"] for row in rows}
    orders = [order for order in ("dmy", "mdy") if any(_reads_as(cell, order, on) for cell in cells)]
    if orders and not options.date_order:
        return cache(lambda cell: spelling.read_date(cell, orders[0]))
    return date_reader(rows, ["date"], options)


def _reads_as(cell: str, order: str, on: date) -> bool:
    try:
        return spelling.read_date(cell, order) == on
    except ValueError:
        return False


def _instants(row: Row, written: Written, on: date, clock: Clock) -> tuple[datetime, ...]:
    if _UNIX_TIME.fullmatch(written.time):
        return (datetime.fromtimestamp(int(float(written.time)), UTC),)
    seconds = row.optional("time", lambda _: spelling.read_late(written.time))
    if seconds is None:
        return ()
    reading = datetime.combine(on, time()) + timedelta(seconds=seconds)
    return (
        (reading.replace(tzinfo=written.zone).astimezone(UTC),) if written.zone else clock.instants(reading)
    )


def _read_played(cell: str) -> int:
    """Rounded down, as Rivendell does. Unlike a slot, it may have lasted no time at all."""
    whole = re.sub(r"(?<=\d)[.,]\d+(?=s?$)", "", cell)
    return 0 if re.fullmatch(r"[0:]+ ?s?", whole) else spelling.read_length(whole)
