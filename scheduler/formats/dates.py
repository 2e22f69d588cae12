"""Dates as people and spreadsheets write them."""

import re
from datetime import date, timedelta

from scheduler.clock import EARLIEST, LATEST

_MONTHS = [
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
]
_WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
_WEEKDAY = re.compile(rf"({'|'.join(_WEEKDAYS)})[a-z]*\.?,? ")
_MIDNIGHT = re.compile(r",?[ t](?:0?0:00(?::00(?:\.0+)?)?z?|12:00(?::00)? ?am)$")
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/. ] ?(\d\d?)[-/. ] ?(\d\d?)\.?|(\d\d)(\d\d))")
_YEAR_LAST = re.compile(
    r"(?<![\d:/.-])(0?[1-9]|[1-3]\d)([-/.]) ?(0?[1-9]|[1-3]\d)\2 ?(\d{4}|\d\d)(?![\d:])\.?"
)
_DAY, _MONTH, _YEAR = r"(?P<day>\d\d?)(?:st|nd|rd|th)?", r"(?P<month>[a-z]{3,9})", r"(?P<year>\d{4}|\d\d)"
_NAMED = [
    re.compile(r"[-/., ]+(?:of )?".join(parts))
    for parts in [(_DAY, _MONTH, _YEAR), (_MONTH, _DAY, _YEAR), (r"(?P<year>\d{4})", _MONTH, _DAY)]
]
_SERIAL = re.compile(r"([3-7]\d{4})(?:\.0+)?")  # a spreadsheet's count of days: the years 1982 to 2119
_SERIAL_ZERO = date(1899, 12, 30)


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
        "dmy": f"{int(first)} {_MONTHS[int(second) - 1].title()}",
        "mdy": f"{int(second)} {_MONTHS[int(first) - 1].title()}",
    }


def read_date(text: str, order: str = "") -> date:
    tidy = _MIDNIGHT.sub("", " ".join(text.lower().split()))
    if weekday := _WEEKDAY.match(tidy):
        tidy = tidy[weekday.end() :]
    orders = [order] if order else orders_of(tidy)
    if len(orders) > 1:
        raise ValueError(
            f"“{text}” could be {' or '.join(both_readings(tidy).values())}. Write it like 2027-03-28."
        )
    try:
        value = _parse(tidy, month_first=orders == ["mdy"])
    except ValueError:
        how = (
            {"dmy": " with the day first", "mdy": " with the month first"}[order]
            if order and orders_of(tidy)
            else ""
        )
        raise ValueError(f"“{text}” is not a date{how}. Write it like 2027-03-28.") from None
    if not EARLIEST <= value <= LATEST:
        raise ValueError(f"“{text}” is not between the years {EARLIEST.year} and {LATEST.year}.")
    if weekday and weekday[1] != _WEEKDAYS[value.weekday()]:
        raise ValueError(f"“{text}” falls on a {value:%A}.")
    return value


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
            for number, name in enumerate(_MONTHS, start=1):
                if name.startswith(match["month"]):
                    return date(_year(match["year"]), number, int(match["day"]))
    raise ValueError(text)


def _year(digits: str) -> int:
    return int(digits) + (2000 if len(digits) == 2 else 0)
