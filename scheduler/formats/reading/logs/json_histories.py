"""The logs that an API gives as JSON: AzuraCast's song timeline, and LibreTime's history."""

import html
import json
from datetime import UTC, datetime
from typing import Any

from scheduler.clock import EARLIEST, LATEST, Clock
from scheduler.errors import Refused
from scheduler.formats.cells import MOST_ROWS, too_many_rows
from scheduler.formats.reading.logs.log import Entry, Log
from scheduler.formats.reading.logs.times import instants_of, seconds_between, split_time
from scheduler.formats.spelling import read_date

AZURACAST_SOURCE, LIBRETIME_SOURCE = "AzuraCast timeline", "LibreTime history"
_LAST_STAMP = (LATEST - EARLIEST).total_seconds()


def is_json(text: str) -> bool:
    return "".join(text[:200].split()).startswith(('{"', "[{", "[]", "{}"))


def read_history(text: str, clock: Clock) -> Log:
    try:
        answer = json.loads(text)
    except (ValueError, RecursionError):
        raise Refused("The file looks like JSON, but is damaged or cut off.") from None
    items = answer.get("rows", answer.get("history")) if isinstance(answer, dict) else answer
    if not isinstance(items, list):
        raise Refused(
            "This JSON is not AzuraCast's song timeline or LibreTime's history, which list what was played."
        )
    if len(items) > MOST_ROWS:
        raise too_many_rows()
    if items and isinstance(items[0], dict) and "starts" in items[0]:
        entries = [_of_libretime(number, item, clock) for number, item in enumerate(items, start=1)]
        return Log(LIBRETIME_SOURCE, entries, has_planned_lengths=True)
    entries = [_of_azuracast(number, item) for number, item in enumerate(items, start=1)]
    log = Log(AZURACAST_SOURCE, entries, merges_repeats=True)
    match answer:
        case {"total_pages": int(pages)} if pages > 1:
            log.warnings.append(f"This is one page of {pages:,} in AzuraCast's answer. Load the others too.")
    return log


def _of_azuracast(number: int, item: Any) -> Entry:
    match item:
        case {"played_at": int(stamp) | float(stamp), "song": dict(song)} if 0 <= stamp < _LAST_STAMP:
            title, artist = song.get("title") or song.get("text"), song.get("artist")
            at = datetime.fromtimestamp(int(stamp), UTC)
            return Entry(number, (at,), _text(title), _text(artist), streamer=_text(item.get("streamer")))
    raise Refused(
        f"Item {number} has no “played_at” in seconds, or no “song”, as AzuraCast's timeline would."
    )


def _of_libretime(number: int, item: Any, clock: Clock) -> Entry:
    """The feed behind its History page escapes names for HTML."""
    match item:
        case {"starts": str(starts), "track_title": title}:
            written = split_time(starts := _text(starts))
            try:
                instants = instants_of(written, read_date(written.day or starts), clock)
            except ValueError as error:
                raise Refused(f"Item {number}, starts: {error}") from None
            title, artist = (html.unescape(_text(name)) for name in (title, item.get("artist_name")))
            return Entry(
                number, instants, title, artist, seconds=seconds_between(starts, _text(item.get("ends")))
            )
    raise Refused(f"Item {number} has no “starts”, or no “track_title”, as LibreTime's history would.")


def _text(value: object) -> str:
    """JSON can spell half of a character, which cannot be printed."""
    return str(value or "").encode(errors="replace").decode()
