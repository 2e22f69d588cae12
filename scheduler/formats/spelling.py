"""Days, dates, times and lengths as people write them. Forms and files share these spellings.

Each reader raises `ValueError` with a sentence that says what would have been understood.
"""

import re
import unicodedata
from collections.abc import Iterable
from datetime import datetime, time, timedelta
from fractions import Fraction

from scheduler.clock import DAY, HOUR
from scheduler.formats.cells import ShownWithoutSeconds
from scheduler.formats.dates import read_date as read_date
from scheduler.models import weekdays

DAY_NAMES = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"]
LONG_LENGTH = "Check that this length is right: a spreadsheet can turn 0:30 into 30 minutes."

_DAY_SETS = {
    **dict.fromkeys(["daily", "everyday", "all"], weekdays.EVERY_DAY),
    **dict.fromkeys(["weekdays", "weekday", "workdays"], weekdays.WORKDAYS),
    **dict.fromkeys(["weekends", "weekend"], weekdays.WEEKEND),
}
_TIME = re.compile(
    r"(\d{1,2})(?:(?:[:.]| ?h ?)?(\d\d)(?:[:.](\d\d)(?:[.,]0+)?)?)? ?(?:([ap])\.? ?m?\.?|h|hrs)?"
)
_NAMED_TIMES = {
    "noon": "12:00",
    "12 noon": "12:00",
    "midday": "12:00",
    "midnight": "0:00",
    "12 midnight": "0:00",
}
_CLOCK_LENGTH = re.compile(r"(?:(\d{1,2}):(?=\d))?(\d{0,4}):([0-5]\d)(?:[.,]0+)?(?: ?mins?)?")
_AMOUNT = r"(\d{1,9}(?:[.,]\d\d?)?)"
_UNIT_LENGTH = re.compile(
    rf"(?:{_AMOUNT} ?(?:h|hrs?|hours?)\.?,? ?)?"
    rf"(?:{_AMOUNT} ?(?:m|mins?|minutes?|['’′])\.?,? ?)?"
    rf"(?:{_AMOUNT} ?(s|secs?|seconds?|[\"”″]|''|′′)?\.?)?"
)
_DOTTED_CLOCK = re.compile(r"\d+[.,](?!00|25|50)[0-5]\d")  # 1.30 min: 90 seconds, or 78?
_YES = ("yes", "y", "true", "t", "1", "1.0", "x", "✓", "✔")
_NO = ("no", "n", "false", "f", "0", "0.0")


def _tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).lower().split())


def read_days(text: str) -> int:
    """`daily`, `weekdays`, `Mon-Fri`, `Sat Sun` and the like, as weekday bits."""
    words = re.sub(r" ?[-‐–—−] ?| (?:to|through|thru) ", "-", _tidy(text).replace(".", " "))
    words = re.sub("every day|all days|all week", "daily", words)
    parts = [part for part in re.split(r"[ ,;/&+|]+", words) if part not in ("", "and", "every")]
    bits = 0
    for part in parts:
        ends = [_weekday(word) for word in part.split("-")]
        if part in _DAY_SETS:
            bits |= _DAY_SETS[part]
        elif len(ends) <= 2 and (first := ends[0]) is not None and (last := ends[-1]) is not None:
            bits |= weekdays.to_bits((first + step) % 7 for step in range((last - first) % 7 + 1))
        else:
            bits = 0
            break
    if not bits:
        raise ValueError(f"“{text}” is not a set of days. Write daily, weekdays, Mon-Fri or Sat Sun.")
    return bits


def _weekday(word: str) -> int | None:
    """The one weekday that a word can mean. `T` and `S` could each mean two."""
    word = "wed" if word == "weds" else word
    matches = [number for number, name in enumerate(DAY_NAMES) if f"{name.lower()}s".startswith(word)]
    return matches[0] if len(matches) == 1 else None


def write_days(bits: int) -> str:
    if bits == weekdays.EVERY_DAY:
        return "daily"
    days = weekdays.from_bits(bits)
    names = [DAY_NAMES[day][:3] for day in days]
    consecutive = len(days) > 2 and days[-1] - days[0] == len(days) - 1
    return f"{names[0]}-{names[-1]}" if consecutive else " ".join(names)


def read_start(text: str) -> time:
    """A time of day. `24:00` is refused, since it would silently land a day early."""
    seconds = _read_time(text)
    if seconds == DAY:
        raise ValueError(f"Nothing can start at “{text}”. Write 00:00 on the next day.")
    return time_of(seconds)


def read_end(text: str) -> time:
    return time_of(_read_time(text) % DAY)


def read_late(text: str) -> int:
    """Seconds after midnight. A broadcast day's list may count on into the night, as `25:20`."""
    return _read_time(text, latest=2 * DAY - 1)


def split_range(text: str) -> tuple[str, str] | None:
    """The two times in `06:00-10:00` or `6a to 10a`."""
    ends = re.split(r"(?i)\s*[-‐–—−]\s*|\s+(?:to|till|until|bis)\s+", text.strip())
    try:
        return (ends[0], ends[1]) if len(ends) == 2 and read_late(ends[0]) + read_late(ends[1]) >= 0 else None
    except ValueError:
        return None


def _read_time(text: str, latest: int = DAY) -> int:
    tidy = _tidy(text)
    if tidy == "0.25":
        raise ValueError(
            f"“{text}” could mean 00:25, or 06:00 as a spreadsheet stores it. Write it with a colon."
        )
    if match := _TIME.fullmatch(_NAMED_TIMES.get(tidy, tidy)):
        hour, minute, second = (int(part or 0) for part in match.groups()[:3])
        if match[4]:
            hour = hour % 12 + (12 if match[4] == "p" else 0) if 1 <= hour <= 12 else 99
        seconds = hour * HOUR + minute * 60 + second
        if minute < 60 and second < 60 and seconds <= latest:
            return seconds
    raise ValueError(f"“{text}” is not a time. Write it like 06:00, 6:00:30 or 6.30 pm.")


def time_of(seconds: int) -> time:
    return time(seconds // HOUR, seconds // 60 % 60, seconds % 60)


def check_span(start: str, end: str) -> None:
    """`9` to `5` would run for 20 hours, which is seldom what was meant."""
    hours = [int(text) for text in (start.strip(), end.strip()) if re.fullmatch(r"[1-9]|1[0-2]", text)]
    if len(hours) == 2 and hours[1] <= hours[0]:
        raise ValueError(f"From {hours[0]} to {hours[1]} is unclear. Write {hours[1]}pm or {hours[1]:02}:00.")


def write_time(value: time) -> str:
    return value.isoformat("seconds" if value.second else "minutes")


def write_end(value: time) -> str:
    return "24:00" if value == time() else write_time(value)


def write_clock(seconds: int) -> str:
    """`HH:MM:SS`, with as many hours as it takes."""
    return f"{seconds // HOUR:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def read_length(text: str) -> int:
    """Seconds from `30`, `30s`, `:30`, `0:30`, `2 min`, `1.5 min` or `00:02:00`."""
    tidy = _plain_number(_tidy(text), leading=1)  # 30.500 is more likely a fraction than eight hours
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


def read_reading(text: str) -> datetime:
    """A date and a time of day, as `2027-03-06 15:00`. It may end with `24:00`."""
    on, _, at = text.strip().replace("T", " ", 1).partition(" ")
    if not at:
        raise ValueError(f"“{text}” is not a date and a time. Write it like 2027-03-06 15:00.")
    return datetime.combine(read_date(on), time()) + timedelta(seconds=_read_time(at))


def read_count(text: str, most: int) -> int:
    match = re.fullmatch(r"([0-9]{1,9})(?:[.,]00?)?", _plain_number(_tidy(text), leading=3))
    if not match or not 1 <= int(match[1]) <= most:
        raise ValueError(f"“{text}” is not a whole number from 1 to {most}.")
    return int(match[1])


def _plain_number(text: str, leading: int) -> str:
    """`1,200` and `1.2e+03` as `1200`. `1.000` could be one or a thousand, so it is left to be refused."""
    if re.fullmatch(r"\d(\.\d+)?e\+0?\d", text):
        return f"{float(text):.15g}"
    grouped = re.fullmatch(r"([1-9]\d*)(?:[ '’]|[.,](?!000))(\d{3})", text)
    return grouped[1] + grouped[2] if grouped and len(grouped[1]) <= leading else text


def read_yes_or_no(text: str) -> bool:
    if (word := _tidy(text)) not in _YES + _NO:
        raise ValueError(f"“{text}” is neither yes nor no.")
    return word in _YES


def read_name(text: str, most: int = 200) -> str:
    name = text.strip()
    if len(name) > most:
        raise ValueError(f"A name holds at most {most} characters; this one has {len(name)}.")
    if "\0" in name:
        raise ValueError("A name cannot hold a null character.")
    return name


def read_advertiser(text: str) -> str:
    """Without the invisible differences that pasting brings in, so that typing the name finds it."""
    return read_name(unicodedata.normalize("NFC", text).replace("\xa0", " "))


def name_key(name: str) -> str:
    """The same for names that differ only in case, spacing, or the form of accents and apostrophes."""
    return " ".join(unicodedata.normalize("NFC", name).casefold().replace("’", "'").split())
