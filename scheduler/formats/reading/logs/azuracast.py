"""AzuraCast's song timeline, as its API gives it. Its CSV is read as any other table."""

import json
from datetime import UTC, datetime
from typing import Any

from scheduler.clock import EARLIEST, LATEST
from scheduler.errors import Refused
from scheduler.formats.cells import MOST_ROWS, too_many_rows
from scheduler.formats.reading.logs.log import Entry, Log

SOURCE = "AzuraCast timeline"
_LAST_STAMP = (LATEST - EARLIEST).total_seconds()


def read_timeline(text: str) -> Log:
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
    log = Log(SOURCE, entries, merges_repeats=True)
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
