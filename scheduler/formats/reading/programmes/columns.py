"""The columns of a programme table, and the day that a row names in any of them."""

import re
from collections.abc import Sequence

from scheduler.formats.reading.programmes import cells
from scheduler.formats.tables.headers import Kind
from scheduler.formats.tables.rows import Row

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


def _columns_by_content(first_row: Sequence[str]) -> list[str] | None:
    """Without a header: two times are the start and end, and the first other text is the title."""
    columns: list[str] = []
    texts_before_start = 0
    for position, cell in enumerate(first_row):
        if cells.is_time(cell):
            kinds = ["start", "end"]
        elif cells.is_days(cell) or re.fullmatch(r"\d+([-/.])\w+\1\d+( 00:00:00)?", cell):
            kinds = ["date", "end_date"] if "start" not in columns else ["end_date"]
        else:
            kinds = ["title"] if cell and not cell.isdecimal() else []
            texts_before_start += bool(kinds) and "start" not in columns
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
    return cells.split(text).day if column in ("start", "end") else text


def is_date(text: str) -> bool:
    """Whether the text is meant as a date. `1st Tue` and `2` are not."""
    return len(re.findall(r"\d", text)) > 2 or len(re.findall(r"\d+", text)) > 1


def dates_in(row: Row) -> dict[str, str]:
    days = {column: day_in(row, column) for column in [*DAY_COLUMNS, *END_DAY_COLUMNS]}
    return {column: text if re.search(r"\d", text) else "" for column, text in days.items()}
