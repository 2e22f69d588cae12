"""Days, dates, times and lengths as people write them. Forms and files share these spellings.

Each reader raises `ValueError` with a sentence that says what would have been understood.
"""

import re
from datetime import date, time

from scheduler.clock import DAY, EARLIEST, HOUR, LATEST
from scheduler.models import weekdays

DAY_NAMES = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"]

_DAY_SETS = {
    **dict.fromkeys(["daily", "everyday", "all"], weekdays.EVERY_DAY),
    **dict.fromkeys(["weekdays", "weekday", "workdays"], weekdays.WORKDAYS),
    **dict.fromkeys(["weekends", "weekend"], weekdays.WEEKEND),
}
_TIME = re.compile(r"(\d{1,2})(?:[:.h](\d\d)(?:[:.](\d\d))?|h)? ?(?:([ap])\.? ?m?\.?)?")
_CLOCK_LENGTH = re.compile(r"(?:(\d{1,2}):)?(\d{0,4}):([0-5]\d)")
_UNIT_LENGTH = re.compile(
    r"(?:(\d{1,6}) ?(?:h|hrs?|hours?)\.? ?)?"
    r"(?:(\d{1,6}) ?(?:m|mins?|minutes?)\.? ?)?"
    r"(?:(\d{1,9}) ?(?:s|secs?|seconds?)?\.?)?"
)


def _tidy(text: str) -> str:
    return " ".join(text.lower().split())


def read_days(text: str) -> int:
    """`daily`, `weekdays`, `Mon-Fri`, `Sat Sun` and the like, as weekday bits."""
    words = re.sub(r" ?[-–—] ?| (?:to|through|thru) ", "-", _tidy(text).replace(".", " "))
    words = words.replace("every day", "daily")
    parts = [part for part in re.split(r"[ ,;/&+]+", words) if part not in ("", "and", "every")]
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


def read_date(text: str) -> date:
    try:
        value = date.fromisoformat(text.strip())
    except ValueError:
        raise ValueError(f"“{text}” is not a date. Write it like 2027-03-28.") from None
    if not EARLIEST <= value <= LATEST:
        raise ValueError(f"“{text}” is not between the years {EARLIEST.year} and {LATEST.year}.")
    return value


def read_start(text: str) -> time:
    """A time of day. `24:00` is refused, since it would silently land a day early."""
    seconds = _read_time(text)
    if seconds == DAY:
        raise ValueError(f"Nothing can start at “{text}”. Write 00:00 on the next day.")
    return _time_of(seconds)


def read_end(text: str) -> time:
    return _time_of(_read_time(text) % DAY)


def _read_time(text: str) -> int:
    tidy = _tidy(text)
    if match := _TIME.fullmatch({"noon": "12:00", "midnight": "0:00"}.get(tidy, tidy)):
        hour, minute, second = (int(part or 0) for part in match.groups()[:3])
        if match[4]:
            hour = hour % 12 + (12 if match[4] == "p" else 0) if 1 <= hour <= 12 else 99
        seconds = hour * HOUR + minute * 60 + second
        if minute < 60 and second < 60 and seconds <= DAY:
            return seconds
    raise ValueError(f"“{text}” is not a time. Write it like 06:00, 6:00:30 or 6.30 pm.")


def _time_of(seconds: int) -> time:
    return time(seconds // HOUR, seconds // 60 % 60, seconds % 60)


def write_time(value: time) -> str:
    return value.isoformat("seconds" if value.second else "minutes")


def write_end(value: time) -> str:
    return "24:00" if value == time() else write_time(value)


def read_length(text: str) -> int:
    """Seconds from `30`, `30s`, `:30`, `0:30`, `2 min` or `00:02:00`."""
    tidy = _tidy(text)
    match = _CLOCK_LENGTH.fullmatch(tidy) or _UNIT_LENGTH.fullmatch(tidy)
    if not tidy or not match:
        raise ValueError(f"“{text}” is not a length. Write it like 30, 30s, 0:30 or 2 min.")
    hours, minutes, seconds = (int(part or 0) for part in match.groups())
    length = hours * HOUR + minutes * 60 + seconds
    if not 1 <= length <= DAY:
        raise ValueError(f"“{text}” is not between one second and 24 hours.")
    return length


def write_length(seconds: int) -> str:
    """`45 s`, `2 min` or `1 h 5 min 30 s`."""
    parts = ((seconds // HOUR, "h"), (seconds // 60 % 60, "min"), (seconds % 60, "s"))
    return " ".join(f"{count} {unit}" for count, unit in parts if count) or "0 s"


def read_count(text: str, most: int) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", text.strip()) or not 1 <= int(text) <= most:
        raise ValueError(f"“{text}” is not a whole number from 1 to {most}.")
    return int(text)


def read_yes_or_no(text: str) -> bool:
    if (word := _tidy(text)) not in ("yes", "y", "true", "1", "x", "no", "n", "false", "0"):
        raise ValueError(f"“{text}” is neither yes nor no.")
    return word in ("yes", "y", "true", "1", "x")


def read_name(text: str, most: int = 200) -> str:
    name = text.strip()
    if len(name) > most:
        raise ValueError(f"A name holds at most {most} characters; this one has {len(name)}.")
    if "\0" in name:
        raise ValueError("A name cannot hold a null character.")
    return name
