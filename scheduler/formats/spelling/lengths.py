"""Lengths of time."""

import re
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from scheduler.clock import DAY, HOUR
from scheduler.formats.cells import ShownWithoutSeconds
from scheduler.formats.spelling.words import plain_number, tidied

LONG_LENGTH = "Check that this length is right: a spreadsheet can turn 0:30 into 30 minutes."

_TRAFFIC_LENGTH = re.compile(r"0{0,2}:(\d{2,3})(?: ?(?:s|secs?|seconds?)\.?)?")  # :60, :120
_CLOCK_LENGTH = re.compile(r"(?:(\d{1,2}):(?=\d))?(\d{0,4}):([0-5]\d)(?:[.,]0+)?(?: ?mins?)?")
_AMOUNT = r"(\d{1,9}(?:[.,]\d\d?)?)"
_UNIT_LENGTH = re.compile(
    rf"(?:{_AMOUNT} ?(?:h|hrs?|hours?)\.?,? ?)?"
    rf"(?:{_AMOUNT} ?(?:m|mins?|minutes?|['’′])\.?,? ?)?"
    rf"(?:{_AMOUNT} ?(s|secs?|seconds?|[\"”″]|''|′′)?\.?)?"
)
_DOTTED_CLOCK = re.compile(r"\d+[.,](?!00|25|50)[0-5]\d")  # 1.30 min: 90 seconds, or 78?


@lru_cache(1024)
def read_length(text: str) -> int:
    """Seconds from `30`, `30s`, `:60`, `0:30`, `2 min`, `1.5 min` or `00:02:00`."""
    tidy = plain_number(tidied(text), leading=1)  # 30.500 is more likely a fraction than eight hours
    if traffic := _TRAFFIC_LENGTH.fullmatch(tidy):
        tidy = traffic[1]
    match = _CLOCK_LENGTH.fullmatch(tidy) or _UNIT_LENGTH.fullmatch(tidy)
    if not tidy or not match:
        raise ValueError(f"“{text}” is not a length. Write it like 30, 30s, 0:30 or 2 min.")
    parts = [(part or "0").replace(",", ".") for part in match.groups()[:3]]
    hours, minutes, seconds = (Fraction(part) if "." in part else int(part) for part in parts)
    if match.re is _UNIT_LENGTH and match[1] and not match[2] and not match[4]:  # 1h30
        minutes, seconds = seconds, 0
    length = hours * HOUR + minutes * 60 + seconds
    if length % 1 or any(map(_DOTTED_CLOCK.fullmatch, parts)) or re.fullmatch(r"\d[.,]00", tidy):
        raise ValueError(f"“{text}” is not a clear number of seconds. Write it like 90 or 1 min 30 s.")
    if not 1 <= length <= DAY:
        raise ValueError(f"“{text}” is not between one second and 24 hours.")
    return int(length)


def read_airtime(cell: str) -> int:
    """A length of advertising, where `0:30` is 30 seconds even if a spreadsheet took it for half an hour."""
    if not isinstance(cell, ShownWithoutSeconds):
        return read_length(cell)
    shown = cell.removesuffix(":00")
    if shown.startswith("00:0") and (count := int(shown[3:])):  # too short for an advertisement
        raise ValueError(f"“{shown}” could be seconds or minutes. Write {count} s or {count} min.")
    return read_length(shown)


def looks_misread(length: int) -> bool:
    """Whether a length looks like seconds that a spreadsheet took for minutes."""
    return length >= 15 * 60 and length % 60 == 0


def write_length(seconds: int) -> str:
    """`45 s`, `2 min` or `1 h 5 min 30 s`."""
    parts = ((seconds // HOUR, "h"), (seconds // 60 % 60, "min"), (seconds % 60, "s"))
    return " ".join(f"{count} {unit}" for count, unit in parts if count) or "0 s"


def read_lengths(text: str) -> list[int]:
    """`15, 30, 1 min`. A comma between digits parts two lengths too."""
    return sorted({read_length(part) for part in re.split(r"[,;]| and | or ", text) if part.strip()})


def write_lengths(lengths: Iterable[int]) -> str:
    return ", ".join(map(write_length, lengths))
