"""The logs that are not tables: Rivendell's report, and AzuraCast's song timeline."""

import json
import re
from datetime import UTC, date, datetime, time
from typing import Any

from scheduler.clock import EARLIEST, HOUR, LATEST, Clock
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

AZURACAST_SOURCE = "AzuraCast timeline"
_LAST_STAMP = (LATEST - EARLIEST).total_seconds()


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
    return log


def read_timeline(text: str) -> Log:
    """As AzuraCast's API gives it. Its CSV is read as any other table."""
    try:
        answer = json.loads(text)
    except (ValueError, RecursionError):
        raise Refused("The file looks like JSON, but is damaged or cut off.") from None
    items = answer.get("rows") if isinstance(answer, dict) else answer  # a paged answer has "rows"
    if not isinstance(items, list):
        raise Refused("This JSON is not AzuraCast's song timeline, which is a list of what was played.")
    if len(items) > MOST_ROWS:
        raise too_many_rows()
    entries = [_entry(number, item) for number, item in enumerate(items, start=1)]
    log = Log(AZURACAST_SOURCE, entries, merges_repeats=True)
    match answer:
        case {"total_pages": int(pages)} if pages > 1:
            log.warnings.append(f"This is one page of {pages:,} in AzuraCast's answer. Load the others too.")
    return log


def _entry(number: int, item: Any) -> Entry:
    match item:
        case {"played_at": int(stamp) | float(stamp), "song": dict(song)} if 0 <= stamp < _LAST_STAMP:
            title, artist = song.get("title") or song.get("text") or "", song.get("artist") or ""
            at, streamer = datetime.fromtimestamp(int(stamp), UTC), item.get("streamer") or ""
            return Entry(number, (at,), _text(title), _text(artist), streamer=_text(streamer))
    raise Refused(
        f"Item {number} has no “played_at” in seconds, or no “song”, as AzuraCast's timeline would."
    )


def _text(value: object) -> str:
    """JSON can spell half of a character, which cannot be printed."""
    return str(value).encode(errors="replace").decode()
