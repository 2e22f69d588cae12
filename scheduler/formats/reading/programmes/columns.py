"""The columns of a programme table, their cells, and the day that a row names in any of them.

Each reader of a cell raises `ValueError`, as those in `spelling` do.
"""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta, tzinfo
from functools import lru_cache
from typing import NamedTuple

from scheduler.clock import DAY
from scheduler.formats import spelling
from scheduler.formats.tables.headers import Kind
from scheduler.formats.tables.rows import Row

# Four digits that could be a year, as at the end of `1 March 2027`, are not taken for a time.
_DAY_AND_TIME = re.compile(
    r"(?:(?P<day>.+?)(?:,? (?:at )?|(?<=\d)T))??"
    r"(?P<time>(?:12 ?)?(?:noon|midnight|mid)|"
    r"\d{1,2}(?:[:.h]\d\d(?:[:.]\d\d)?|h|\d\d(?<!(?:19|20)\d\d))?(?:\.0+)? ?(?:[ap]\.? ?m?\.?|(?<=12)[nm])?)"
    r"(?: ?(?P<offset>Z|UTC|[+-]\d\d:?\d\d))?",
    re.IGNORECASE,
)
_SERIAL = re.compile(r"(\d{5})(?:[.,](\d+))?")  # a spreadsheet's date and time that has lost its format

COLUMNS = {
    "title": [
        *("programme", "program", "show", "name", "subject", "programme title", "program title"),
        *("show title", "programme name", "program name", "show name"),
    ],
    "start": ["starts", "start time", "starts at", "from", "since", "begin", "begins", "time", "air time"],
    "end": ["ends", "end time", "ends at", "to", "till", "until", "stop", "stop time", "finish"],
    "duration": ["length", "running time", "runtime", "minutes", "mins"],
    "days": ["day", "weekday", "weekdays", "day of week", "days of week", "start day"],
    "date": ["start date", "air date", "broadcast date"],
    "end_date": ["end day"],
}
DAY_COLUMNS = ["start", "date", "days"]
END_DAY_COLUMNS = ["end", "end_date"]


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


def _columns_by_content(first_row: Sequence[str]) -> list[str] | None:
    """Without a header: two times are the start and end, and the first other text is the title."""
    columns: list[str] = []
    texts_before_start = 0
    for position, cell in enumerate(first_row):
        if is_time(cell):
            kinds = ["start", "end"]
        elif is_days(cell) or re.fullmatch(r"\d+([-/.])\w+\1\d+( 00:00:00)?", cell):
            kinds = ["date", "end_date"] if "start" not in columns else ["end_date"]
        else:
            kinds = ["title"] if cell and not cell.isdecimal() else []
            if kinds and "start" not in columns:
                texts_before_start += 1
        columns.append(next((kind for kind in kinds if kind not in columns), f"column {position + 1}"))
    # Of several texts before the times, any could be the title.
    return columns if {"title", "start", "end"} <= set(columns) and texts_before_start < 2 else None


PROGRAMMES = Kind(
    COLUMNS,
    layouts=[["title", "start"]],
    fallbacks={
        "start": ["times", "time slot", "slot", "hours", "on air"],
        "date": ["first day", "first date", "from date", "season start", "valid from"],
        "end_date": [
            "last day",
            "last date",
            "to date",
            "until date",
            "season end",
            "valid to",
            "valid until",
        ],
    },
    headerless=_columns_by_content,
)


def day_in(row: Row, column: str) -> str:
    text = row.cells.get(column, "")
    return split(text).day if column in ("start", "end") else text


def is_date(text: str) -> bool:
    """Whether the text is meant as a date. `1st Tue` and `2` are not."""
    return len(re.findall(r"\d", text)) > 2 or len(re.findall(r"\d+", text)) > 1


def dates_in(row: Row) -> dict[str, str]:
    days = {column: day_in(row, column) for column in [*DAY_COLUMNS, *END_DAY_COLUMNS]}
    return {column: text if re.search(r"\d", text) else "" for column, text in days.items()}
