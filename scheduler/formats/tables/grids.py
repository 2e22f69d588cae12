"""Tables with a column for each day of the week, as ordinary rows."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

from scheduler.formats import dates, spelling
from scheduler.formats.cells import cell_at
from scheduler.formats.tables.headers import Column
from scheduler.formats.tables.rows import Row, row_from
from scheduler.models import weekdays

_INITIALS = {"mtwtfss": 0, "smtwtfs": 6}  # and the weekday of the first
_FEWEST_DAYS = 3
_UNTICKED = ("", "-", "–", "—", "0", "n", "no", "false")


@dataclass(frozen=True)
class Grid:
    days: dict[int, int | str]
    """By place, the weekday bits or the date that a column stands for."""
    holds: str | None
    """The column that its cells belong in. Without one, they are ticks."""

    def rows(self, row: Row, cells: Sequence[str]) -> Iterator[Row]:
        """Weekdays whose cells are alike stay in one row. An empty cell makes a row only for a title."""
        alike: dict[tuple[str, str], int] = defaultdict(int)
        for place, day in self.days.items():
            cell = cell_at(cells, place)
            is_empty = cell.casefold() in _UNTICKED and (self.holds != "title" or not cell.isalnum())
            if not is_empty or self.holds == "title":
                key = "" if is_empty or not self.holds else cell, day if isinstance(day, str) else ""
                alike[key] |= day if isinstance(day, int) else 0
        if not alike and not self.holds:
            row.fault("days", "No day is ticked.")
            yield row
        for (cell, on), bits in alike.items():
            own = row_from((row.number, [cell]), [Column(0, self.holds)] if self.holds else [])
            when = {"date": on} if on else {"days": spelling.write_days(bits)}
            yield Row(row.number, row.cells | own.cells | when, row.faults + own.faults)

    def has_numbers(self, cells: Sequence[str]) -> bool:
        """Whether ticks say more than yes, as when they count each day's spots."""
        ticks = (cell_at(cells, place) for place in self.days)
        return not self.holds and any(tick.isdecimal() and tick not in "01" for tick in ticks)


def day_columns(cells: Sequence[str], known: Collection[int]) -> dict[int, int | str]:
    """Nothing, unless several headings outside the `known` places are days that do not overlap."""
    initials = "".join(cell[:1].casefold() if 0 < len(cell) < 3 else " " for cell in cells)
    for letters, first in _INITIALS.items():
        if (start := initials.find(letters)) >= 0:
            return {start + day: weekdays.to_bits([(first + day) % 7]) for day in range(7)}
    free = [cell for place, cell in enumerate(cells) if cell and place not in known]
    read_days = spelling.days_reader([*free, *map(" ".join, pairwise(free))])  # `So` is clear after `Sa`
    days = {
        p: day
        for p, cell in enumerate(cells)
        if p not in known and len(cell) < 40 and (day := _day(cell, read_days))
    }
    bits = [day for day in days.values() if isinstance(day, int)]
    covered = [weekday for day in bits for weekday in weekdays.from_bits(day)]
    is_grid = len(days) > 1 and len(covered) == len(set(covered))
    return days if is_grid and len(covered) + len(days) - len(bits) >= _FEWEST_DAYS else {}


def _day(heading: str, read_days: Callable[[str], int]) -> int | str | None:
    with suppress(ValueError):
        if not any(letter.isdigit() for letter in heading):
            return read_days(heading)
        if not heading.isdecimal():
            spelling.read_date(heading, order="dmy" if "dmy" in dates.orders_of(heading) else "mdy")
            return heading
    return None
