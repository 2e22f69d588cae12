"""Rivendell's report, which is not a table."""

import re
from datetime import date, datetime, time

from scheduler.clock import HOUR, Clock
from scheduler.errors import Refused
from scheduler.formats.cells import MOST_ROWS, too_many_rows
from scheduler.formats.reading.logs.log import NO_LENGTH, Entry, Log

_TIME, _LENGTH = r"(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d", r"\d{1,2}:[0-5]\d:[0-5]\d"
_LINE = re.compile(
    rf"(?:{_TIME}| {{8}}) (?P<start>{_TIME}) +{_LENGTH} +(?P<played>{_LENGTH})"
    r" +(?P<cart>\d{1,6})(?: (?P<rest>.*))?"
)
_SLOT_ID = re.compile(r"\d{8}T\d{6}Z-\d{1,18}$")
_TITLE_WIDTH = 34


def is_report(text: str) -> bool:
    return any(_LINE.fullmatch(line.rstrip()) for line in text[:2000].split("\n")[:5])


def read_report(text: str, clock: Clock, on: date) -> Log:
    """Rivendell's "RadioTraffic.com Traffic Reconciliation" report.

    Its columns shift with the width of the cart number, the way a length is written, and the title's
    characters. So each field is found by its shape.
    """
    log, lines = Log("Rivendell report", only_spots=True), re.split(r"\r\n|\r|\n", text)
    if len(lines) > MOST_ROWS:
        raise too_many_rows()
    for number, line in enumerate(lines, start=1):
        if not (line := line.rstrip()):
            continue
        if not (found := _LINE.fullmatch(line)):
            raise Refused(f"Line {number} is not a line of a Rivendell report: “{line[:80]}”.")
        rest = found["rest"] or ""
        slot_id = _SLOT_ID.search(rest)
        hours, minutes, seconds = map(int, found["played"].split(":"))
        log.entries.append(
            Entry(
                number,
                clock.instants(datetime.combine(on, time.fromisoformat(found["start"]))),
                title=rest[: slot_id.start() if slot_id else _TITLE_WIDTH].strip(),
                code=found["cart"],
                slot_id=slot_id[0] if slot_id else "",
                seconds=hours * HOUR + minutes * 60 + seconds,
                status=None if hours or minutes or seconds else NO_LENGTH,
                is_dated=False,
            )
        )
        log.last_row_looks_whole = bool(slot_id)
    return log
