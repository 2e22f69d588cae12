"""A start and an end together, where one may say which half of the day the other is in."""

import re

from scheduler.clock import DAY, HOUR
from scheduler.formats.languages import RANGE_WORDS, folded
from scheduler.formats.spelling.lengths import write_length
from scheduler.formats.spelling.times import read_late, time_of, write_end, write_time
from scheduler.formats.spelling.words import tidied

_HALF_DAY = 12 * HOUR
_EITHER_HALF = re.compile(r"(?:[1-9]|1[0-2])(?:[:.]\d\d){0,2}")  # no zero before it, and no am or pm
_WITHOUT_COLON = re.compile(r"^(\d\d?)(\d\d)$")
_NAMES_ITS_HALF = re.compile(r"\d ?[apnm]|^noon|^mid")
_AS_EXPORTED = re.compile(r"\d\d:\d\d(?::\d\d)?")
_BETWEEN = re.compile(r"[-‐–—−~…]|\.{2,}|(?<= )(?:t/m|[^\W\d]+)(?= )")
_TO = {"to", "till", "until", "thru", "through", "t/m", "alle", *RANGE_WORDS}
_FROM = re.compile(r"(?i)^(?:from|von|van|de|dalle) ")
_YEAR = re.compile(r"20[2-9]\d")
_LONGEST = 60


def split_range(text: str) -> tuple[str, str] | None:
    """The two times in `06:00-10:00` or `6a to 10a`. An am or pm at the end serves both, as in `3-7pm`."""
    if len(text) > _LONGEST:
        return None
    text = _FROM.sub("", " ".join(text.split()))
    for between in _BETWEEN.finditer(text):
        start, end = text[: between.start()].strip(), text[between.end() :].strip()
        if between[0][0].isalpha() and folded(between[0]) not in _TO:
            continue
        if _YEAR.fullmatch(start) and not re.match(r"\d{4}", end):  # 1 March 2027 - 06:00
            continue
        if times := _both(start, end):
            return _with_its_half(start, end, *times), end
    return None


def _with_its_half(start: str, end: str, opens: int, closes: int) -> str:
    if not _EITHER_HALF.fullmatch(_tidy(start)) or not _NAMES_ITS_HALF.search(_tidy(end)) or opens == closes:
        return start
    nearest = min(opens, _other_half(opens), key=lambda each: _length(each, closes))
    return start + ("am" if nearest < _HALF_DAY else "pm")


def check_span(start: str, end: str) -> None:
    """Ask about a time that may be on a 12-hour clock, if the other half of the day makes a shorter span.

    `9:00` to `5:00` would run for 20 hours, which is seldom what was meant. Two times as Fairslot writes
    them always pass, and so does whatever is not a time, which its own reader refuses.
    """
    first, last = _tidy(start), _tidy(end)
    end_is_open = _EITHER_HALF.fullmatch(last)
    if not (end_is_open or _EITHER_HALF.fullmatch(first)):
        return
    if (_AS_EXPORTED.fullmatch(first) and _AS_EXPORTED.fullmatch(last)) or not (times := _both(first, last)):
        return
    opens, closes = times
    if end_is_open:
        on_24_hours = not HOUR <= opens < 13 * HOUR
        is_whole_day = opens == closes and not last.isdecimal()
        may_differ = bool(_NAMES_ITS_HALF.search(first)) or not (on_24_hours or is_whole_day)
        if may_differ and _length(opens, _other_half(closes)) < _length(*times):
            raise _unclear(start, end, (opens, _other_half(closes)), times)
    else:
        # People write `midnight` on either clock.
        may_differ = first.isdecimal() if last == "midnight" else bool(_NAMES_ITS_HALF.search(last))
        if may_differ and _length(_other_half(opens), closes) < _length(*times):
            raise _unclear(start, end, (_other_half(opens), closes), times)


def _unclear(start: str, end: str, *meanings: tuple[int, int]) -> ValueError:
    ways = ", or ".join(
        f"{write_time(time_of(opens))} to {write_end(time_of(closes))} "
        f"for {write_length(_length(opens, closes))}"
        for opens, closes in meanings
    )
    # Whatever is typed in such a cell, its format would take the zero away again.
    in_a_workbook = any(re.fullmatch(r"\d:\d\d:00", text) for text in (start, end))
    return ValueError(
        f"From {start.strip()} to {end.strip()} is unclear. Write {ways}."
        + (" In a spreadsheet, give the cell the format hh:mm." if in_a_workbook else "")
    )


def _tidy(text: str) -> str:
    """`530` says as much about its half of the day as `5:30`, and `0530` as much as `05:30`."""
    return _WITHOUT_COLON.sub(r"\1:\2", tidied(text))


def _both(start: str, end: str) -> tuple[int, int] | None:
    try:
        return read_late(start), read_late(end)
    except ValueError:
        return None


def _other_half(seconds: int) -> int:
    return (seconds + _HALF_DAY) % DAY


def _length(opens: int, closes: int) -> int:
    return (closes - opens) % DAY or DAY
