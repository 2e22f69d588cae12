"""Times and lengths as playout systems write them, beyond the ways in which people do."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from itertools import pairwise

from scheduler.clock import DAY, HOUR, Clock
from scheduler.formats import spelling
from scheduler.formats.reading.programmes.columns import Written, split

UNIX_TIME = re.compile(r"[1-4]\d{9}(\.\d+)?")
_UNDER_A_SECOND = re.compile(r"(?<=:\d\d)[.,]\d+|(?<=\d[:.]\d\d[:.]\d\d)[:;]\d{1,3}\b")  # or frames
_WITHOUT_COLONS = re.compile(
    r"(?i)^(?:(\d{8})[-_T]?|(.+[ T]))?(\d\d)(\d\d)(\d\d)(?:[.,]\d+)?(?= ?(?:[ap]m|z|[+-][\d:]+)?$)"
)
_HALF = re.compile(r"(?i)[ap]\.?m\.?")


@lru_cache(4096)
def split_time(cell: str) -> Written:
    if UNIX_TIME.fullmatch(cell):
        return Written("", cell, None)
    if found := _WITHOUT_COLONS.match(cell):
        day = f"{found[1]} " if found[1] else found[2] or ""
        cell = f"{day}{':'.join(found.group(3, 4, 5))}{cell[found.end() :]}"
    return split(_UNDER_A_SECOND.sub("", cell))


def completed(cells: Sequence[str], beside: Sequence[Sequence[str]]) -> list[str]:
    """A column of times, with the am or pm that stands `beside` each, or the zeros that `072002` has lost."""
    if all(map(str.isdecimal, cells)) and max(map(len, cells), default=0) in (5, 6):
        cells = [cell.zfill(6) for cell in cells]
    halves = [next(filter(_HALF.fullmatch, others), "") for others in beside]
    if all(halves) and not any(map(_HALF.search, cells)):
        return [f"{cell} {half}" for cell, half in zip(cells, halves, strict=True)]
    return list(cells)


@lru_cache(4096)
def seconds_in(reading: str) -> int | None:
    """After midnight. Nothing if it is not a time."""
    with suppress(ValueError):
        return spelling.read_late(reading)
    return None


def instants_of(written: Written, on: date, clock: Clock) -> tuple[datetime, ...]:
    if UNIX_TIME.fullmatch(written.time):
        return (datetime.fromtimestamp(int(float(written.time)), UTC),)
    reading = datetime.combine(on, time()) + timedelta(seconds=spelling.read_late(written.time))
    return (
        (reading.replace(tzinfo=written.zone).astimezone(UTC),) if written.zone else clock.instants(reading)
    )


def lacks_am_and_pm(times: Sequence[Written]) -> bool:
    """Whether the hours run from 1 to 12, and fall back as they would at noon."""
    seconds = []
    for written in times:
        if _HALF.search(written.time) or not HOUR <= (at := seconds_in(written.time) or 0) < 13 * HOUR:
            return False
        seconds.append(at)
    back = [(one, other) for one, other in pairwise(seconds) if other < one]
    return 2 * len(back) < len(seconds) - 1 and any(
        one - other > HOUR and (one >= 12 * HOUR or other < seconds[0]) for one, other in back
    )


def seconds_between(start: str, end: str) -> int | None:
    """Nothing if either is not a time, or the clocks changed in between."""
    first, last = (seconds_in(split_time(cell).time) for cell in (start, end))
    if first is None or last is None:
        return None
    return seconds if 0 < (seconds := (last - first) % DAY) < HOUR else None


def read_played(cell: str) -> int:
    """Rounded down, as Rivendell does. Unlike a slot, it may have lasted no time at all."""
    whole = re.sub(r"(?<=\d)[.,]\d+(?=s?$)", "", _UNDER_A_SECOND.sub("", cell))
    return 0 if re.fullmatch(r"[0:]+ ?s?", whole) else spelling.read_length(whole)
