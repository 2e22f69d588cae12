"""A playout system's log of what it played, told apart by what the file holds."""

from collections import Counter
from contextlib import suppress
from datetime import date, datetime

from scheduler.clock import Clock
from scheduler.errors import Refused
from scheduler.formats.options import Options
from scheduler.formats.reading.logs import growing, json_histories, rivendell
from scheduler.formats.reading.logs.log import Log
from scheduler.formats.reading.logs.table import read_log_table
from scheduler.formats.tables.sources import decode
from scheduler.formats.tables.workbooks import is_workbook

_NO_DATE = date(2000, 1, 1)  # reads the same in either order, so it settles nothing


def read_log(content: bytes, clock: Clock, on: date, options: Options) -> Log:
    """Times without a date are on the calendar date `on`."""
    log = _read(content, clock, on, options)
    log.may_grow = options.may_grow
    if log.may_grow and not growing.is_in_order(log.entries):
        log.doubt = log.doubt or "The log may be unfinished, and its rows are not in the order of time."
    return log


def _read(content: bytes, clock: Clock, on: date, options: Options) -> Log:
    if is_workbook(content):
        return read_log_table(content, clock, on, options)
    text = decode(content, options)
    if not text.strip():
        raise Refused(
            "The file is empty, so it says nothing of what aired. If it is a Rivendell report, "
            "check the report's settings: its services, its hosts and its kinds of event."
        )
    if json_histories.is_json(text):
        return json_histories.read_history(text, clock)

    def read_lines(lines: str) -> Log:
        if rivendell.is_report(lines):
            return rivendell.read_report(lines, clock, on)
        return read_log_table(lines.encode("utf-8-sig", "replace"), clock, on, options)

    return growing.read_so_far(text, read_lines) if options.may_grow else read_lines(text)


def dates_in_log(content: bytes, clock: Clock, options: Options) -> list[date]:
    """The calendar dates that its rows carry. A Rivendell report is of the date that most of its ids name."""
    log = read_log(content, clock, options.date or _NO_DATE, options)
    planned = Counter[date]()
    for entry in (entry for entry in log.entries if entry.slot_id):
        with suppress(ValueError, OverflowError):
            planned[clock.local(datetime.fromisoformat(entry.slot_id.partition("-")[0])).date()] += 1
    if planned:
        return [planned.most_common(1)[0][0]]
    return sorted({clock.local(entry.instants[0]).date() for entry in log.entries if entry.is_dated})


def is_log_table(content: bytes, options: Options) -> bool:
    if is_workbook(content):
        return True
    return not (rivendell.is_report(text := decode(content, options)) or json_histories.is_json(text))
