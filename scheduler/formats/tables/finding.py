"""Finding a table's header among a file's sheets and opening lines.

A grid, which has a column for each day of the week, is read as ordinary rows.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise, product

from scheduler.errors import Refused
from scheduler.formats import dates, spelling
from scheduler.formats.cells import Line, TooWide, cell_at
from scheduler.formats.options import Options
from scheduler.formats.tables.headers import Column, Kind, Vocabulary, column_in_words, heading_key, labels
from scheduler.formats.tables.rows import Row, row_from
from scheduler.formats.tables.sources import Source, refuse_several_sheets, sources_in
from scheduler.models import weekdays

_INITIALS = {"mtwtfss": 0, "smtwtfs": 6}  # and the weekday of the first
DAY_COUNTS = "day counts"
"""The cell in which a row of a grid has its seven numbers, Monday first."""
_FEWEST_DAYS = 3
_UNTICKED = ("", "-", "–", "—", "0", "n", "no", "false")

_LIKE_DATA = re.compile(r"\d{1,4}[-:./]\d\d?\b.*|:\d\d|\d+ ?[ap]m?", re.IGNORECASE)


@dataclass(frozen=True)
class Grid:
    days: dict[int, int | str]
    """By place, the weekday bits or the date that a column stands for."""
    holds: str | None
    """The column that its cells belong in. Without one, they are ticks."""
    counts: bool = False
    """Whether ticks that are numbers are passed on."""

    def rows(self, row: Row, cells: Sequence[str]) -> Iterator[Row]:
        """Weekdays whose cells are alike stay in one row. An empty cell makes a row only for a title."""
        if self.counts and (counts := self._counts(cells)):
            yield Row(row.number, row.cells | {DAY_COUNTS: counts}, row.faults)
            return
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

    def _counts(self, cells: Sequence[str]) -> str:
        """Beside a number, any other tick is one spot."""
        ticks = {
            weekday: re.sub(r"[.,]0+$", "", cell_at(cells, place).casefold())
            for place, day in self.days.items()
            if isinstance(day, int)
            for weekday in weekdays.from_bits(day)
        }
        numbers = {day: tick for day, tick in ticks.items() if tick.isdecimal()}
        if not numbers or (set(numbers.values()) == {"0"} and set(ticks.values()) - set(_UNTICKED)):
            return ""
        return " ".join(numbers.get(day, "0" if ticks.get(day, "") in _UNTICKED else "1") for day in range(7))

    def has_numbers(self, cells: Sequence[str]) -> bool:
        """Whether ticks say more than yes, as when they count each day's spots."""
        ticks = (cell_at(cells, place) for place in self.days)
        return not (self.holds or self.counts) and any(
            tick.isdecimal() and tick not in "01" for tick in ticks
        )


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


class NoHeader(Refused):
    """A refusal that a person can overcome by saying which column is which."""


@dataclass(frozen=True)
class Header:
    headings: list[str]
    columns: list[Column]
    grid: Grid | None = None
    row: int = 0
    is_made_up: bool = False
    """The table has no header, so its columns are named by their place."""
    above: Sequence[Line] = ()

    @property
    def places(self) -> set[int]:
        return {column.place for column in self.columns} | set(self.grid.days if self.grid else ())


class Finder:
    def __init__(self, kind: Kind, options: Options) -> None:
        self.kind, self._options, self.vocabulary = kind, options, Vocabulary(kind, options.columns)
        self.layout: Sequence[str] = ()

    def sources_in(self, content: bytes) -> list[Source]:
        return sources_in(content, self._options, self.vocabulary.knows if self.kind.by_machine else None)

    def find(self, sources: Sequence[Source]) -> tuple[Header, Iterator[Line]]:
        """The header, and the lines below it."""
        for layout, read in product(self.kind.layouts, (self.header, self._grid)):
            self.layout = layout
            if found := [(source, *first) for source in sources if (first := _first(source, read))]:
                refuse_several_sheets([source for source, *_ in found])
                source, place, header = found[0]
                header = replace(header, row=source.head[place][0], above=source.head[:place])
                return header, source.lines_from(place + 1)
        for source in sources:
            if isinstance(source.refusal, TooWide):  # that row may be the header
                raise source.refusal
        self.layout = self.kind.layouts[0]
        if bare := [(source, made_up) for source in sources if (made_up := self._made_up(source))]:
            refuse_several_sheets([source for source, _ in bare])
            source, header = bare[0]
            place = source.first_entry or 0
            return replace(header, above=source.head[:place]), source.lines_from(place)
        raise self._why_not(sources)

    def likeliest(self, sources: Sequence[Source]) -> tuple[Header, Iterator[Line]]:
        """Where no header can be told: the first line that is as wide as the table."""
        if not (filled := [source for source in sources if source.first_entry is not None]):
            raise Refused("The file holds no table.")
        refuse_several_sheets(filled)
        source, widths = filled[0], [len(set(filter(None, cells))) for _, cells in filled[0].head]
        place = next(place for place, width in enumerate(widths) if width > 1 and 2 * width > max(widths))
        if any(map(_LIKE_DATA.fullmatch, cells := source.head[place][1])):
            headings = _place_names(source)
            return Header(headings, self.vocabulary.columns(headings), is_made_up=True), source.lines_from(
                place
            )
        return Header(cells, self.vocabulary.columns(cells)), source.lines_from(place + 1)

    def header(self, cells: list[str]) -> Header | None:
        columns = self.vocabulary.columns(cells)
        names = {column.name for column in columns}
        # One word alone is a title.
        if len(names) < 2 or not names.issuperset(self.layout):
            return None
        has_day = names & {"days", "date"}
        return (None if has_day else self._grid(cells)) or Header(cells, columns)

    def _grid(self, cells: list[str]) -> Header | None:
        # Beside other days, “Weekdays” is one more of them.
        columns = [c for c in self.vocabulary.columns(cells) if heading_key(cells[c.place]) != "weekdays"]
        names, places = {column.name for column in columns}, {column.place for column in columns}
        chosen = {place for place, cell in enumerate(cells) if self.vocabulary.is_chosen(cell)}
        if names & {"days", "date"} or not (days := day_columns(cells, places | chosen)):
            return None
        if "start" in self.layout and "start" not in names and min(days) and min(days) - 1 not in places:
            columns.append(Column(min(days) - 1, "start"))  # whatever stands above the times
        missing = set(self.layout) - {column.name for column in columns} - {"days"}
        grid = Grid(days, min(missing, default=None), counts=self.kind.is_of_orders and not missing)
        return Header(cells, columns, grid) if len(missing) < 2 else None

    def _made_up(self, source: Source) -> Header | None:
        if source.first_entry is None:
            return None
        headings = _place_names(source)
        if any(map(self.vocabulary.is_chosen, headings)):
            header = self.header(headings)
            return header and Header(headings, header.columns, is_made_up=True)
        if names := self.kind.headerless(source.head[source.first_entry][1]):
            columns = [Column(place, name) for place, name in enumerate(names) if name in self.kind.columns]
            return Header(headings, columns, is_made_up=True)
        return None

    def _why_not(self, sources: Sequence[Source]) -> Refused:
        lines = [cells for source in sources for _, cells in source.head]
        if not lines:
            return Refused("The file is empty.")
        written = {heading_key(cell) for cells in lines for cell in labels(cells)}
        for heading, _ in self._options.columns:
            if heading_key(heading) not in written and not re.fullmatch(r"column\d+", heading_key(heading)):
                return NoHeader(f"The table has no heading “{heading}”.")
        named = max(({column.name for column in self.vocabulary.columns(cells)} for cells in lines), key=len)
        missing = [name for name in self.layout if name not in named] or list(self.kind.columns)
        return NoHeader(f"No header row names these columns: {', '.join(map(column_in_words, missing))}.")


def _first(source: Source, read: Callable[[list[str]], Header | None]) -> tuple[int, Header] | None:
    return next(
        ((place, found) for place, (_, cells) in enumerate(source.head) if (found := read(cells))), None
    )


def _place_names(source: Source) -> list[str]:
    return labels([""] * max(len(cells) for _, cells in source.head))
