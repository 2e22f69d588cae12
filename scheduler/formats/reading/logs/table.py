"""A playout log as a table: LibreTime's, AzuraCast's, or one made to the station's own template."""

import re
from collections.abc import Callable, Collection, Mapping
from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from itertools import pairwise

from scheduler.clock import DAY, HOUR, Clock
from scheduler.formats import spelling
from scheduler.formats.options import Options
from scheduler.formats.reading.logs import reports
from scheduler.formats.reading.logs.log import NO_LENGTH, Entry, Log, Status, is_a_flag, statuses
from scheduler.formats.reading.programmes.columns import Written, split
from scheduler.formats.tables.headers import Kind, heading_key
from scheduler.formats.tables.rows import Row, date_reader, refuse_faults
from scheduler.formats.tables.table import Table, listed, read_table

_TIMES = ["start time", "air time", "time played", "played at", "aired at", "actual time", "timestamp"]


def _rename(keys: Collection[str]) -> dict[str, str]:
    """Beside another column of times, “Aired” says whether."""
    return {"aired": ""} if any(heading_key(heading) in keys for heading in _TIMES) else {}


LOGS = Kind(
    {
        "time": [*_TIMES, "aired"],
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
    rename=_rename,
    by_machine=True,
)
_LIBRETIME = {"startdate", "starttime", "enddate", "endtime", "title"}
_AZURACAST = {"date", "time", "listeners", "track", "artist"}
_FRACTION = re.compile(r"(?<=:\d\d)[.,]\d+")
_UNIX_TIME = re.compile(r"[1-4]\d{9}(\.\d+)?")
_AT_ONCE = timedelta(seconds=10)


def read_log_table(content: bytes, clock: Clock, on: date, options: Options) -> Log:
    table = read_table(content, options, LOGS)
    rows = [row for row in table.rows if re.search(r"\d", row.cells["time"])]
    said, telling = _statuses(table, rows)
    headings = {heading_key(heading): heading for heading in table.headings}
    if headings.keys() >= _LIBRETIME:
        log = Log("LibreTime history", has_planned_lengths=True, notes=table.notes)
    elif headings.keys() >= _AZURACAST:
        log = Log(reports.AZURACAST_SOURCE, merges_repeats=True, notes=table.notes)
    else:
        log = Log("Playout log", notes=table.notes, warnings=list(table.leftovers.warnings(telling)))

    if timeless := [row.number for row in table.rows if not re.search(r"\d", row.cells["time"])]:
        log.warnings.append(f"These rows have no time, and are left out: {listed(timeless)}.")
    times = [_split(row.cells["time"]) for row in rows]
    for row, written in zip(rows, times, strict=True):
        row.cells["date"] = written.day or row.cells.get("date", "")
    read_date = _date_reader(rows, on, options)
    for row, written in zip(rows, times, strict=True):
        if instants := _instants(row, written, row.optional("date", read_date) or on, clock):
            title, artist, code = (row.cells.get(name, "") for name in ("title", "artist", "code"))
            entry, unread = Entry(row.number, instants, title, artist, code), table.unread.get(row.number, {})
            entry.is_dated = bool(row.cells["date"] or _UNIX_TIME.fullmatch(written.time))
            if log.has_planned_lengths:
                entry.seconds = _until(written.time, unread.get(headings["endtime"], ""))
            else:
                entry.seconds = row.optional("played", _read_played)
            entry.status = NO_LENGTH if entry.seconds == 0 else said.get(row.number)
            if log.source == reports.AZURACAST_SOURCE:
                entry.streamer = unread.get(headings.get("streamer", ""), "")
            log.entries.append(entry)
    refuse_faults(rows)
    _doubt_false_starts(log.entries)
    return log


def _statuses(table: Table, rows: list[Row]) -> tuple[Mapping[int, Status], set[str]]:
    """A column `played` that holds no lengths is taken out of the rows, and read as a status."""
    cells = {row.number: dict(table.unread.get(row.number, {})) for row in rows}
    if all(is_a_flag(row.cells.get("played", "")) for row in rows):
        for row in rows:
            cells[row.number]["played"] = row.cells.pop("played", "")
    return statuses(cells)


def _doubt_false_starts(entries: list[Entry]) -> None:
    """Some players write one row as an item starts, and another if it then fails."""
    for one, other in pairwise(sorted(entries, key=lambda entry: entry.instants)):
        is_same = _item(one) == _item(other)
        is_at_once = other.instants[0] - one.instants[0] < _AT_ONCE
        if not one.status and other.status and other.status.has_failed and is_same and is_at_once:
            one.status = other.status = Status("is one of two that show it start and then fail", False)


def _item(entry: Entry) -> tuple[str, str]:
    """Without a file's folders, before which a status may have spilled into the title."""
    return entry.code, re.split(r"[/\\]", entry.title)[-1]


def _until(start: str, end: str) -> int | None:
    """In seconds. Nothing if the end is not a time, or the clocks changed in between."""
    try:
        seconds = (spelling.read_late(_split(end).time) - spelling.read_late(start)) % DAY
    except ValueError:
        return None
    return seconds if 0 < seconds < HOUR else None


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
