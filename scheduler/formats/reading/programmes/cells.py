"""The cells of a programme table. Each reader raises `ValueError`, as those in `spelling` do."""

import re
from datetime import datetime, timedelta, tzinfo
from functools import lru_cache
from typing import NamedTuple

from scheduler.clock import DAY
from scheduler.formats import spelling

# Four digits that could be a year, as at the end of `1 March 2027`, are not taken for a time.
_DAY_AND_TIME = re.compile(
    r"(?:(?P<day>.+?)(?:,? (?:at )?|(?<=\d)T))??"
    r"(?P<time>(?:12 ?)?(?:noon|midnight|mid)|"
    r"\d{1,2}(?:[:.h]\d\d(?:[:.]\d\d)?|h|\d\d(?<!(?:19|20)\d\d))?(?:\.0+)? ?(?:[ap]\.? ?m?\.?|(?<=12)[nm])?)"
    r"(?: ?(?P<offset>Z|UTC|[+-]\d\d:?\d\d))?",
    re.IGNORECASE,
)
_SERIAL = re.compile(r"(\d{5})(?:[.,](\d+))?")  # a spreadsheet's date and time that has lost its format


class Written(NamedTuple):
    """A start or an end: `06:00`, `Sun 1am`, `28/03/2027 06:00` or `2027-03-28T06:00+01:00`."""

    day: str
    time: str
    zone: tzinfo | None


@lru_cache(4096)
def split(text: str) -> Written:
    if serial := _SERIAL.fullmatch(text):
        days, seconds = divmod(round(float(f"{serial[1]}.{serial[2] or 0}") * DAY), DAY)
        return Written(str(days), spelling.write_clock(seconds), None)
    match = _DAY_AND_TIME.fullmatch(" ".join(text.split())) if len(text) < 100 else None
    # In `06:00-07:00`, the second time is no offset.
    if not match or (match["offset"] and not re.search(r"\d", match["day"] or "")):
        return Written("", text, None)
    offset = match["offset"] and match["offset"].upper().replace("UTC", "Z")
    try:
        zone = datetime.strptime(offset, "%z").tzinfo if offset else None
    except ValueError:
        return Written("", text, None)
    return Written(match["day"] or "", re.sub(r"(?<=:\d\d:\d\d)\.0+", "", match["time"]).strip(), zone)


def read_time(text: str) -> int:
    """Seconds after midnight. From `24:00` on, it is in the night after its day."""
    return spelling.read_late(split(text).time)


def read_duration(text: str) -> timedelta:
    """Elsewhere `30` and `0:30` are seconds, which nobody means of a programme."""
    if re.fullmatch(r"[\d.,]+|\d*:\d\d", text):
        raise ValueError(f"“{text}” does not say its unit. Write it like 90 min or 01:30:00.")
    return timedelta(seconds=spelling.read_length(text))


def is_time(text: str) -> bool:
    try:
        read_time(text)
    except ValueError:
        return False
    day = split(text).day
    if day and not is_days(day) and not re.search(r"\d", day):  # a title, such as `Top 100`
        return False
    return not text.isdecimal()  # more likely a row's number


def is_days(text: str) -> bool:
    try:
        spelling.read_days(text)
    except ValueError:
        return False
    return True
