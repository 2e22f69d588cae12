"""A workbook's cell as text, by what its number format shows."""

import re
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import Any

from openpyxl.utils.escape import unescape

from scheduler.formats.cells import ShownWithoutDate, ShownWithoutSeconds, trimmed
from scheduler.formats.spelling import DAY_NAMES, write_clock

_DAY_ZERO = datetime(1899, 12, 31)  # a time of 24:00 or more comes back as a date just after this
_AFTER_FALSE_LEAP_DAY = datetime(1900, 3, 1)  # spreadsheets count a 29 February 1900
_DECORATION = re.compile(r"\[[^]]*]|[_*].|[\"\\]")
# Digits, perhaps parted as a time is, and a unit of time. Any other wording, such as a currency, is left out.
_NUMBER_FORMAT = re.compile(
    r"(?P<digits>[0#]*(?:(?::| ?h ?|\\\.)[0#]+){0,2})(?P<decimals>\.[0#]+)?"
    r"(?P<unit> ?(?:h|hrs?|hours?|m|mins?|minutes?|s|secs?|seconds?|[ap]m|')\.?)?"
)


def text_of(cell: Any) -> str:
    match value := cell.value:
        case None:
            return ""
        case str():
            return trimmed(unescape(value).replace("\0", "") if "_x00" in value else value)
        case bool():
            return "yes" if value else "no"
        case int() | float():
            return _number(value, cell.number_format)
        case datetime():
            return _moment(value, _letters(cell.number_format))
        case time():
            return _clock(datetime.combine(date.min, value) - datetime.min, _letters(cell.number_format))
        case timedelta():
            return _clock(value, _letters(cell.number_format))
    return str(value)


def _number(value: float, number_format: str) -> str:
    """20 shows as `0020` or `00:20`, and 6.3 as `6.30`. A value is never rounded to suit its format."""
    plain = f"{value:.15g}"
    if not (parts := _number_parts(number_format)) or not 0 <= value < 10**9:
        return plain
    digits, decimals, unit = parts
    if decimals == ".00" and round(value, 2) == value:
        whole, fraction = f"{value:.2f}".split(".")
        return f"{_in_places(whole, digits)}.{fraction}{unit}"
    return (_in_places(plain, digits) if plain.isdecimal() else plain) + unit


@lru_cache(200)
def _number_parts(number_format: str) -> tuple[str, str, str] | None:
    first = number_format.partition(";")[0].lower().replace("general", "0")
    # A full stop in quotation marks, or after a backslash, parts the digits and is no decimal point.
    pieces = re.split(r'(?<=[0#])(?:"\."|\\\.)(?=[0#])', first)
    found = _NUMBER_FORMAT.fullmatch("\\.".join(_DECORATION.sub("", piece) for piece in pieces).strip())
    if not found or found[0] == "0" or not found["digits"]:
        return None
    return found["digits"].replace("\\", ""), found["decimals"] or "", found["unit"] or ""


def _in_places(number: str, places: str) -> str:
    """The digits fill the places from the right, and any that are left over go in front."""
    digits, shown = list(number), []
    for mark in reversed(places):
        shown.append(mark if mark not in "0#" else digits.pop() if digits else mark.strip("#"))
    return "".join([*digits, *reversed(shown)])


@lru_cache(200)
def _letters(number_format: str) -> str:
    """The letters of a format that stand for parts of a date or time."""
    bare = re.sub(r'"[^"]*"|\[(?![hms]+])[^]]*]|[\\_*].', "", number_format.lower()).partition(";")[0]
    return re.sub(r"[^a-z]", "", re.sub("am/pm|a/p", "p", bare))


def _moment(value: datetime, letters: str) -> str:
    if letters in ("ddd", "dddd"):
        weekday = value.weekday() - 1 if value < _AFTER_FALSE_LEAP_DAY else value.weekday()
        return DAY_NAMES[weekday % 7]
    shows_date = "d" in letters or "y" in letters
    if value.year < 1900 or (value.year == 1900 and shows_date):  # the rest of the table says which night
        return str(value)
    if value.year <= 1904:  # `25:00` is kept even where it shows as `01:00`, since it says which night
        return _clock(value - (_DAY_ZERO if value.year < 1904 else datetime(1904, 1, 1)), letters)
    if value.microsecond:
        value = (value + timedelta(seconds=0.5)).replace(microsecond=0)
    if "h" not in letters and (shows_date or value.time() == time()):
        return str(value.date())
    return str(value) if shows_date else ShownWithoutDate(value)


def _clock(length: timedelta, letters: str) -> str:
    seconds = round(length.total_seconds())
    text = write_clock(seconds)
    if letters.count("h") == 1 and "p" not in letters and not text.startswith("00"):
        text = text.removeprefix("0")  # it shows as 5:00, which may have been meant for the afternoon
    return ShownWithoutSeconds(text) if "h" in letters and "s" not in letters and not seconds % 60 else text
