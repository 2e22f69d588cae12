"""When a table's rows are on: a range in one cell, a list that may be on a 12-hour clock, and a season."""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator
from datetime import date
from functools import cache

from scheduler.clock import dates_from
from scheduler.formats import spelling
from scheduler.formats.tables.rows import Row
from scheduler.models import weekdays

_TWELVE_HOUR = re.compile(r"(1[0-2]|[1-9])(?:[:.]?(\d\d)(?::\d\d)?)?")


def split_ranges(rows: Iterable[Row], start: str, end: str) -> None:
    """Where a row has no end, its start may hold both, perhaps after its day: `Sat 6a-10a`."""
    split = cache(_day_and_range)
    for row in rows:
        if not row.cells.get(end) and (found := split(row.cells.get(start, ""))):
            row.cells[start], row.cells[end] = found


def _day_and_range(text: str) -> tuple[str, str] | None:
    words = text.split()
    for count in range(min(len(words), 5)):
        if ends := spelling.split_range(" ".join(words[count:])):
            return " ".join([*words[:count], ends[0]]), ends[1]
    return None


def dates_on(days: int, first: date, last: date) -> list[date]:
    """Those from `first` to `last` that fall on these weekdays."""
    return [on for on in dates_from(first, (last - first).days + 1) if weekdays.includes(days, on)]


def twelve_hour_turns(
    rows: Iterable[Row], time_in: Callable[[Row], str], day_in: Callable[[Row], Hashable]
) -> Iterator[tuple[Row, str]]:
    """Each row at which a day's times go back, as from 12:00 to 1:00, and what to say of it."""
    before: dict[Hashable, tuple[int, str]] = {}
    for row in rows:
        day, found = day_in(row), _TWELVE_HOUR.fullmatch(text := time_in(row))
        hour, earlier = before.pop(day, (0, ""))
        if found:
            if int(found[1]) < hour and hour >= 9:
                later = f"{int(found[1]) + 12}:{found[2] or '00'}"
                yield (
                    row,
                    f"{text} comes after {earlier}, so it may mean {later}. "
                    "Write am or pm, or use a 24-hour clock.",
                )
            before[day] = int(found[1]), text
