"""A playout log as a table: LibreTime's, AzuraCast's, or one made to the station's own template."""

import re
from bisect import bisect
from collections.abc import Callable, Collection, Mapping
from datetime import date, timedelta
from functools import cache
from itertools import groupby, pairwise

from scheduler.clock import ONE_DAY, Clock
from scheduler.formats import spelling
from scheduler.formats.options import Options
from scheduler.formats.reading.logs.growing import ends_whole
from scheduler.formats.reading.logs.headings import Heading, Headings, past_midnight, readings_of
from scheduler.formats.reading.logs.json_histories import AZURACAST_SOURCE, LIBRETIME_SOURCE
from scheduler.formats.reading.logs.log import NO_LENGTH, Entry, Log, Status, is_a_flag, statuses
from scheduler.formats.reading.logs.times import (
    UNIX_TIME,
    completed,
    instants_of,
    lacks_am_and_pm,
    read_played,
    seconds_between,
    seconds_in,
    split_time,
)
from scheduler.formats.reading.programmes.columns import Written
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
        "time": ["start", "started", "date played", "date time", "datetime", "timecode"],
        "title": ["name", "item", "description", "file", "filename", "file name", "path"],
    },
    rename=_rename,
    by_machine=True,
)
_LIBRETIME = {"startdate", "starttime", "enddate", "endtime", "title"}
_AZURACAST = {"date", "time", "listeners", "track", "artist"}
_AT_ONCE = timedelta(seconds=10)


def read_log_table(content: bytes, clock: Clock, on: date, options: Options) -> Log:
    table = read_table(content, options, LOGS, (asides := Headings()).sift)
    rows, unread = table.rows, [table.unread[row.number] for row in table.rows]
    said, telling = _statuses(table, rows)
    headings = {heading_key(heading): heading for heading in table.headings}
    cells = completed([row.cells["time"] for row in rows], [list(others.values()) for others in unread])
    times = list(map(split_time, cells))
    if headings.keys() >= _LIBRETIME:
        log = Log(LIBRETIME_SOURCE, has_planned_lengths=True, notes=table.notes)
    elif headings.keys() >= _AZURACAST:
        log = Log(AZURACAST_SOURCE, merges_repeats=True, notes=table.notes)
    else:
        log = Log("Playout log", notes=table.notes, warnings=list(table.leftovers.warnings(telling)))
        if lacks_am_and_pm(times):
            log.doubt = "The log's times seem to be on a 12-hour clock, but do not say am or pm."
            log.warnings.append(f"{log.doubt} They are read as on a 24-hour clock.")
    if asides.unknown:
        log.warnings.append(f"These rows have no time, and are left out: {listed(asides.unknown)}.")

    dates = _dates(rows, times, asides.dated, on, options)
    for row, written, day, others in zip(rows, times, dates, unread, strict=True):
        try:
            instants = instants_of(written, day or on, clock)
        except ValueError as error:
            row.fault("time", str(error))
            continue
        title, artist, code = (row.cells.get(name, "") for name in ("title", "artist", "code"))
        entry = Entry(row.number, instants, title, artist, code)
        entry.is_dated = bool(day or UNIX_TIME.fullmatch(written.time))
        if log.has_planned_lengths:
            entry.seconds = seconds_between(written.time, others.get(headings["endtime"], ""))
        else:
            entry.seconds = row.optional("played", read_played)
        entry.status = NO_LENGTH if entry.seconds == 0 else said.get(row.number)
        if log.source == AZURACAST_SOURCE:
            entry.streamer = others.get(headings.get("streamer", ""), "")
        log.entries.append(entry)
    refuse_faults(rows)
    _doubt_false_starts(log.entries)
    log.last_row_looks_whole = options.may_grow and ends_whole(table)
    return log


def _statuses(table: Table, rows: list[Row]) -> tuple[Mapping[int, Status], set[str]]:
    """A column `played` that holds no lengths is taken out of the rows, and read as a status."""
    cells = {row.number: dict(table.unread[row.number]) for row in rows}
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


def _dates(
    rows: list[Row], times: list[Written], headings: list[Heading], on: date, options: Options
) -> list[date | None]:
    """A row without a date has that of the row above it. Where no row has one, headings give them."""
    own = {
        row.number: written.day or row.cells.get("date", "") for row, written in zip(rows, times, strict=True)
    }
    marks = [Heading(number, cell) for number, cell in own.items() if cell]
    marks = marks or headings or ([Heading(0, str(options.begins_on))] if options.begins_on else [])
    faults = {row.number: row.faults for row in rows}
    dated = [Row(mark.row, {"date": mark.date}, faults.get(mark.row, [])) for mark in marks]
    read_date = _date_reader(dated, on, options)
    days = [None, *(row.optional("date", read_date) for row in dated)]
    refuse_faults(row for row in dated if row.number not in own)
    found: list[date | None] = []
    starts = [mark.row for mark in marks]
    for place, below in groupby(zip(rows, times, strict=True), lambda pair: bisect(starts, pair[0].number)):
        seconds = [seconds_in(written.time) or 0 for _, written in below]
        day = days[place]
        late = past_midnight(marks[place - 1], seconds) if day else ()
        found += [day + ONE_DAY if day and each in late else day for each in range(len(seconds))]
    return found


def _date_reader(rows: list[Row], on: date, options: Options) -> Callable[[str], date]:
    """One day's log seldom settles the order of 03/04/2027, but the date that it is loaded for does."""
    readings = [readings_of(cell) for cell in {row.cells["date"] for row in rows}]
    orders = [order for order in ("dmy", "mdy") if any(each.get(order) == on for each in readings)]
    orders = [order for order in orders if all(order in each for each in readings if each)] or orders
    if orders and not options.date_order:
        return cache(lambda cell: spelling.read_date(cell, orders[0]))
    return date_reader(rows, ["date"], options)
