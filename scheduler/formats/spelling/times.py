"""Times of day: alone, or a start and an end where one may say which half of the day the other is in."""

import re
from datetime import datetime, time, timedelta

from scheduler.clock import DAY, HOUR
from scheduler.formats.cells import ShownWithoutDate
from scheduler.formats.dates import read_date
from scheduler.formats.languages import RANGE_WORDS, folded
from scheduler.formats.spelling.lengths import write_length
from scheduler.formats.spelling.words import tidied

_TIME = re.compile(
    r"(\d{1,2})(?:(?:[:.]| ?h ?)?(\d\d)(?:[:.](\d\d)(?:[.,]0+)?)?)? ?(?:([apx])\.? ?m?\.?|h|hrs|uhr|uur)?"
)
_NOON = re.compile(r"noon|midday|12(?:[:.]?00)? ?(?:n|nn|noon|midday)\.?")
_MIDNIGHT = re.compile(r"mid|midnight|12(?:[:.]?00)? ?(?:m|mn|mid|midnight)\.?")

_HALF_DAY = 12 * HOUR
_EITHER_HALF = re.compile(r"(?:[1-9]|1[0-2])(?:[:.]\d\d){0,2}")  # no zero before it, and no am or pm
_WITHOUT_COLON = re.compile(r"^(\d\d?)(\d\d)$")
_NAMES_ITS_HALF = re.compile(r"\d ?[apxnm]|^noon|^mid")
_AS_EXPORTED = re.compile(r"\d\d:\d\d(?::\d\d)?")
_BETWEEN = re.compile(r"[-‐–—−~…]|\.{2,}|(?<= )(?:t/m|[^\W\d]+)(?= )")
_TO = {"to", "till", "until", "thru", "through", "t/m", "alle", *RANGE_WORDS}
_FROM = re.compile(r"(?i)^(?:from|von|van|de|dalle) ")
_YEAR = re.compile(r"20[2-9]\d")
_LONGEST = 60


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
        if match[4] == "x":  # traffic systems write XM for the night after a day
            hour = 24 + hour % 12 if 1 <= hour <= 12 else 99
        elif match[4]:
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
