"""How many spots a row of an order sheet asks for. Each row is rewritten to say so in the plain columns."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import partial

from scheduler.formats import spelling
from scheduler.formats.options import Ambiguous, Options
from scheduler.formats.tables.finding import DAY_COUNTS
from scheduler.formats.tables.rows import Fault, Row
from scheduler.formats.tables.table import Table
from scheduler.models import weekdays
from scheduler.models.terms import NUMBERS, Period

NONE, TOTAL = "no spots", "stated total"
"""Cells that only this module fills: that the row orders nothing, and a total to check it against."""

_DAILY, _WEEKLY, _IN_ALL = NUMBERS.values()
_IN_PLACES = re.compile(r"[-_.0-9]{7}|(?:(?:[0-9]{1,3}|-)[ ,/]+){6}(?:[0-9]{1,3}|-)")
_ZERO = re.compile(r"0+(?:[.,]0+)?")


def with_plain_numbers(table: Table, options: Options) -> Iterator[Row]:
    """A row with different counts under its weekdays becomes a row for each count."""
    checks_total = not table.has_own_heading(_IN_ALL)
    for row in table.rows:
        cells, counts = row.cells, _counts_by_weekday(row)
        zeros = [name for name in (*NUMBERS.values(), "spots") if _ZERO.fullmatch(cells.get(name, ""))]
        cells |= dict.fromkeys(zeros, "")
        has_finer = counts or cells.get(_DAILY) or cells.get(_WEEKLY)
        if has_finer and checks_total and cells.get(_IN_ALL):
            cells[TOTAL], cells[_IN_ALL] = cells[_IN_ALL], ""
        if cells.get("spots") and not (has_finer or cells.get(_IN_ALL)):
            cells[_meant_by_spots(row, table, options)] = cells["spots"]
        is_empty = not any(map(cells.get, NUMBERS.values()))
        if counts and any(counts) and not _are_only_ticks(row, counts):
            yield from _by_count(row, counts)
        elif (counts and not any(counts)) or (zeros and is_empty):
            cells[NONE] = "yes"
            yield row
        else:
            cells.pop(DAY_COUNTS, None)
            yield row


def _meant_by_spots(row: Row, table: Table, options: Options) -> str:
    if options.spots_are:
        return NUMBERS[Period(options.spots_are)]
    cause = f"“{row.cells['spots']}” could be the spots a day, a week or in all."
    choices = {period.value: f"Spots {period.label}" for period in (Period.RUN, Period.WEEK, Period.DAY)}
    raise Ambiguous(str(Fault(row.number, table.read_as["spots"], cause)), "spots_are", choices)


def _counts_by_weekday(row: Row) -> list[int]:
    """From a grid, or from seven places such as `2-2-2--`, Monday first. It then writes the days as names."""
    if not (text := row.cells.get(DAY_COUNTS) or row.cells.get("days", "")) or not _IN_PLACES.fullmatch(text):
        return []
    marks = list(text) if len(text) == 7 else re.split("[ ,/]+", text)
    counts = [int(mark) if mark.isdecimal() else 0 for mark in marks]
    numbered = [(count, day) for day, count in enumerate(counts, 1) if count]
    if DAY_COUNTS not in row.cells and row.cells.get(_WEEKLY) != str(sum(counts)):
        if not any(map(str.isdecimal, marks)):
            return []
        if max(counts) > 1 and all(count == day for count, day in numbered):
            row.fault(
                "days", f"“{text}” could number the weekdays or count their spots. Write the days' names."
            )
    row.cells["days"] = spelling.write_days(_days_with(counts, filter(None, counts)) or weekdays.EVERY_DAY)
    return counts


def _days_with(counts: list[int], wanted: Iterable[int]) -> int:
    chosen = set(wanted)
    return weekdays.to_bits(day for day, count in enumerate(counts) if count in chosen)


def _are_only_ticks(row: Row, counts: list[int]) -> bool:
    """Ones are, beside a number that they do not add up to, or for slots of any length."""
    weekly = row.optional(_WEEKLY, partial(spelling.read_count, most=10**6))
    other = (weekly not in (None, sum(counts))) or row.cells.get(_DAILY) or row.cells.get(_IN_ALL)
    if other and max(counts) > 1:
        cause = (
            f"The numbers under the days come to {sum(counts)} a week, and the row gives another number too."
        )
        row.fault("days", f"{cause} Correct one of them.")
    return bool(other) or (max(counts) == 1 and row.optional("whole_spots", spelling.read_yes_or_no) is False)


def _by_count(row: Row, counts: list[int]) -> Iterator[Row]:
    """The row's price for a month is charged once."""
    places = defaultdict(list)
    for day, count in enumerate(counts):
        places[count].append(day)
    for place, count in enumerate(sorted(places.keys() - {0}, key=places.__getitem__)):
        own = {"days": spelling.write_days(_days_with(counts, [count])), _DAILY: str(count), _WEEKLY: ""}
        own[DAY_COUNTS] = f"{row.number} {count}"  # which makes it a line of its own
        if place and "price_per_month" in row.cells:
            own["price_per_month"] = ""
        yield Row(row.number, row.cells | own, row.faults)
