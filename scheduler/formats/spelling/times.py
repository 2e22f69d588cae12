"""Times of day."""

import re
from datetime import datetime, time, timedelta

from scheduler.clock import DAY, HOUR
from scheduler.formats.cells import ShownWithoutDate
from scheduler.formats.dates import read_date
from scheduler.formats.spelling.words import tidied

_TIME = re.compile(
    r"(\d{1,2})(?:(?:[:.]| ?h ?)?(\d\d)(?:[:.](\d\d)(?:[.,]0+)?)?)? ?(?:([ap])\.? ?m?\.?|h|hrs|uhr|uur)?"
)
_NOON = re.compile(r"noon|midday|12(?:[:.]?00)? ?(?:n|nn|noon|midday)\.?")
_MIDNIGHT = re.compile(r"mid|midnight|12(?:[:.]?00)? ?(?:m|mn|mid|midnight)\.?")


def read_start(text: str) -> time:
    """A time of day. `24:00` is refused, since it would silently land a day early."""
    seconds = _read_time(text)
    if seconds == DAY:
        raise ValueError(f"Nothing can start at “{text}”. Write 00:00 on the next day.")
    return time_of(seconds)


def read_end(text: str) -> time:
    return time_of(_read_time(text))


def read_late(text: str) -> int:
    """Seconds after midnight. A broadcast day's list may count on into the night, as `25:20`."""
    return _read_time(text, latest=2 * DAY - 1)


def _read_time(text: str, latest: int = DAY) -> int:
    tidy = tidied(text.partition(" ")[2] if isinstance(text, ShownWithoutDate) else text)
    if tidy == "0.25":
        raise ValueError(
            f"“{text}” could mean 00:25, or 06:00 as a spreadsheet stores it. Write it with a colon."
        )
    if match := _TIME.fullmatch(tidy):
        hour, minute, second = (int(part or 0) for part in match.groups()[:3])
        if match[4]:
            hour = hour % 12 + (12 if match[4] == "p" else 0) if 1 <= hour <= 12 else 99
        seconds = hour * HOUR + minute * 60 + second
        if minute < 60 and second < 60 and seconds <= latest:
            return seconds
    elif _NOON.fullmatch(tidy):
        return 12 * HOUR
    elif _MIDNIGHT.fullmatch(tidy):
        return 0
    raise ValueError(f"“{text}” is not a time. Write it like 06:00, 6:00:30 or 6.30 pm.")


def time_of(seconds: int) -> time:
    """What the clock reads so long after a midnight, even on a later day."""
    return time(seconds // HOUR % 24, seconds // 60 % 60, seconds % 60)


def write_time(value: time) -> str:
    return value.isoformat("seconds" if value.second else "minutes")


def write_end(value: time) -> str:
    return "24:00" if value == time() else write_time(value)


def write_clock(seconds: int) -> str:
    """`HH:MM:SS`, with as many hours as it takes."""
    return f"{seconds // HOUR:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def read_reading(text: str) -> datetime:
    """A date and a time of day, as `2027-03-06 15:00`. It may end with `24:00`."""
    on, _, at = text.strip().replace("T", " ", 1).partition(" ")
    if not at:
        raise ValueError(f"“{text}” is not a date and a time. Write it like 2027-03-06 15:00.")
    return datetime.combine(read_date(on), time()) + timedelta(seconds=_read_time(at))
