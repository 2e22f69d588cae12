"""Dates as people and spreadsheets write them."""

import re
from datetime import date, timedelta

from scheduler.clock import EARLIEST, LATEST
from scheduler.formats.languages import DAY_NAMES, MONTH_NAMES, folded, languages

_WEEKDAYS = [name[:3].lower() for name in DAY_NAMES]
_WEEKDAY = re.compile(rf"({'|'.join(_WEEKDAYS)})[a-z]*\.?,? ")
_FIRST_WORD = re.compile(r"([^\W\d]{2,15})\.?,? (?:de[nr] |le )?")
_MIDNIGHT = re.compile(r",?[ t](?:0?0:00(?::00(?:\.0+)?)?z?|12:00(?::00)? ?am)$")
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/. ] ?(\d\d?)[-/. ] ?(\d\d?)\.?|(\d\d)(\d\d))")
_YEAR_LAST = re.compile(
    r"(?<![\d:/.-])(0?[1-9]|[1-3]\d)([-/.]) ?(0?[1-9]|[1-3]\d)\2 ?(\d{4}|\d\d)(?![\d:])\.?"
)
_DAY, _MONTH = r"(?P<day>\d\d?)(?:st|nd|rd|th|er|o|°)?", r"(?P<month>[^\W\d]{3,15})"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_NAMED = [
    re.compile(r"[-/., ]+(?:of |del? )?".join(parts) + r"(?: ?[rг]?\.)?")
    for parts in [(_DAY, _MONTH, _YEAR), (_MONTH, _DAY, _YEAR), (r"(?P<year>\d{4})", _MONTH, _DAY)]
]
_SERIAL = re.compile(r"([3-7]\d{4})(?:\.0+)?")  # a spreadsheet's count of days: the years 1982 to 2119
_SERIAL_ZERO = date(1899, 12, 30)


class _SeveralMonths(ValueError):
    """A word names different months in different languages."""


def orders_of(text: str) -> list[str]:
    """The orders, dmy or mdy, in which a date in the text can be read. Empty where it does not matter."""
    if not (match := _YEAR_LAST.search(text)) or int(match[1]) == int(match[3]):
        return []
    if int(match[3]) > 12:
        return ["mdy"] if int(match[1]) <= 12 else []
    return ["dmy"] if int(match[1]) > 12 or match[2] == "." else ["dmy", "mdy"]  # dots go with day first


def both_readings(text: str) -> dict[str, str]:
    """`3 April` and `4 March`, by order, for a text that has two."""
    first, _, second, _ = _YEAR_LAST.findall(text)[0]
    return {
        "dmy": f"{int(first)} {MONTH_NAMES[int(second) - 1]}",
        "mdy": f"{int(second)} {MONTH_NAMES[int(first) - 1]}",
    }


def read_date(text: str, order: str = "") -> date:
    tidy = " ".join((text.lower().replace("-feira", "") if text.isascii() else folded(text)).split())
    named_days, tidy = _without_weekday(_MIDNIGHT.sub("", tidy))
    orders = [order] if order else orders_of(tidy)
    if len(orders) > 1:
        raise ValueError(
            f"“{text}” could be {' or '.join(both_readings(tidy).values())}. Write it like 2027-03-28."
        )
    try:
        value = _parse(tidy, month_first=orders == ["mdy"])
    except _SeveralMonths as months:
        raise ValueError(f"“{text}” could be in {months}. Write it like 2027-03-28.") from None
    except ValueError:
        how = (
            {"dmy": " with the day first", "mdy": " with the month first"}[order]
            if order and orders_of(tidy)
            else ""
        )
        raise ValueError(f"“{text}” is not a date{how}. Write it like 2027-03-28.") from None
    if not EARLIEST <= value <= LATEST:
        raise ValueError(f"“{text}” is not between the years {EARLIEST.year} and {LATEST.year}.")
    if named_days and value.weekday() not in named_days:
        raise ValueError(f"“{text}” falls on a {value:%A}.")
    return value


def _without_weekday(text: str) -> tuple[set[int], str]:
    """The weekdays that its first word can mean, and the rest. In `mar 2 2027` that word is a month."""
    if english := _WEEKDAY.match(text):
        return {_WEEKDAYS.index(english[1])}, re.sub(r"^de[nr] ", "", text[english.end() :])
    if (word := _FIRST_WORD.match(text)) and not _NAMED[1].fullmatch(text):
        days = {day for language in languages() if (day := language.weekday(word[1])) is not None}
        if days:
            return days, text[word.end() :]
    return set(), text


def _parse(text: str, month_first: bool) -> date:
    if match := _YEAR_FIRST.fullmatch(text):
        return date(*(int(part) for part in match.groups() if part))
    if match := _YEAR_LAST.fullmatch(text):
        month, day = match.group(1, 3) if month_first else match.group(3, 1)
        return date(_year(match[4]), int(month), int(day))
    if match := _SERIAL.fullmatch(text):
        return _SERIAL_ZERO + timedelta(days=int(match[1]))
    for pattern in _NAMED:
        if match := pattern.fullmatch(text):
            return date(_year(match["year"]), _month(match["month"]), int(match["day"]))
    raise ValueError(text)


def _month(word: str) -> int:
    months = {number for number, name in enumerate(MONTH_NAMES) if name.lower().startswith(word)} or {
        number for language in languages() if (number := language.month(word)) is not None
    }
    if len(months) > 1:
        raise _SeveralMonths(" or ".join(MONTH_NAMES[number] for number in sorted(months)))
    if not months:
        raise ValueError(word)
    return months.pop() + 1


def _year(digits: str) -> int:
    return int(digits) + (2000 if len(digits) == 2 else 0)
