"""Reading a CSV, TSV or XLSX table as people save it. Whatever is passed over or assumed is said."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from hashlib import sha256
from itertools import islice

from scheduler.formats.cells import DITTO_MARKS, Line, Verbatim, cell_at
from scheduler.formats.options import Options
from scheduler.formats.tables.finding import Finder, Header, NoHeader
from scheduler.formats.tables.headers import Kind, column_in_words, heading_key, labels
from scheduler.formats.tables.ignored_rows_and_columns import Leftovers
from scheduler.formats.tables.rows import Fault, FaultyRows, Row, restore_times, row_from

MOST_NAMED = 100

ROWS_SEEN = 5000
MOST_VALUES = 30

Lines = Iterable[tuple[Header, Line]]
Sift = Callable[[Sequence[Line], Lines], Lines]
"""Given the lines above the header and those below it, the ones that are rows."""


@dataclass
class Table:
    leftovers: Leftovers
    rows: list[Row] = field(default_factory=list)
    headings: list[str] = field(default_factory=list)
    read_as: dict[str, str] = field(default_factory=dict)
    """The heading of each column."""
    is_grid: bool = False
    notes: list[str] = field(default_factory=list)
    """How it was read, where that is not plain to see."""
    warnings: list[str] = field(default_factory=list)
    """What was ignored, and what loads but looks like a mistake."""
    unread: dict[int, dict[str, str]] = field(default_factory=dict)
    """Of a table that a program wrote: by row and heading, the cells that are in no column of its kind."""
    lines: list[list[str]] = field(default_factory=list)
    """Of such a table: each row's cells as they are written."""

    def has_own_heading(self, column: str) -> bool:
        """Whether a column is headed just as Fairslot writes it."""
        return self.read_as.get(column, column).casefold() == column

    def warn(self, row: int, column: str, cause: str) -> None:
        self.warnings.append(str(Fault(row, column, cause)))


def listed(things: Sequence[object], separator: str = ", ") -> str:
    more = f" and {len(things) - MOST_NAMED:,} more" if len(things) > MOST_NAMED else ""
    return separator.join(map(str, things[:MOST_NAMED])) + more


def read_table(content: bytes, options: Options, kind: Kind, sift: Sift = lambda _, lines: lines) -> Table:
    """The rows below the header, with their cells under the names of the `kind`'s columns."""
    finder, leftovers = Finder(kind, options), Leftovers(options, kind.is_of_orders)
    first, lines = finder.find(finder.sources_in(content))
    table = Table(leftovers, headings=first.headings, is_grid=bool(first.grid))
    dittos, has_numbers, current = list[int](), False, None
    lines = lines if kind.by_machine else _without_dittos(lines, dittos)
    for header, line in sift(first.above, _under_headers(first, lines, finder)):
        if header is not current:
            leftovers.begin((current := header).headings, header.places)
            names = labels(header.headings)
            table.read_as |= {column.name: names[column.place] for column in header.columns}
            free = [place for place in range(len(names)) if place not in header.places]
        unread = {names[place]: cell_at(line[1], place) for place in free} if kind.by_machine else {}
        if kind.by_machine and len(line[1]) > (width := len(header.headings)) and not header.is_made_up:
            unread |= dict(zip(labels([*names, ""])[-2:], line[1][width - 1 :], strict=False))
            line = line[0], [*line[1][: width - 1], ", ".join(line[1][width - 1 :])]
        if not leftovers.keeps(line):
            continue
        if kind.by_machine:
            table.unread[line[0]] = unread
            table.lines.append(line[1])
        row = row_from(line, header.columns)
        if len(line[1]) > len(header.headings) and not header.is_made_up:
            row.fault(header.columns[-1].name, "This row has more cells than the header has columns.")
        table.rows += header.grid.rows(row, line[1]) if header.grid else [row]
        has_numbers = has_numbers or bool(header.grid and header.grid.has_numbers(line[1]))
    leftovers.refuse_what_is_unsettled()
    restore_times(table.rows)
    table.notes += leftovers.notes()
    table.warnings += leftovers.warnings()
    if dittos:
        table.notes.append(f"A ditto mark is read as the cell above it, in these rows: {listed(dittos)}.")
    if has_numbers:
        table.warnings.append("The numbers under the days count only as ticks.")
    return table


def _under_headers(header: Header, lines: Iterable[Line], finder: Finder) -> Lines:
    """Another header may follow the first, where tables were pasted one below the other."""
    _refuse_near_misses(header, finder)
    knows = cache(finder.vocabulary.knows)
    for number, cells in lines:
        if cells == header.headings:
            continue
        is_data = header.is_made_up or any(
            cell_at(cells, column.place)[:1].isdigit() for column in header.columns
        )
        if not is_data and any(map(knows, cells[-2:] + cells[:1])) and (new := finder.header(cells)):
            _refuse_near_misses(header := replace(new, row=number), finder)
        else:
            yield header, (number, cells)


def _refuse_near_misses(header: Header, finder: Finder) -> None:
    if not (header.grid or finder.kind.by_machine) and (
        misses := finder.vocabulary.near_misses(header.headings)
    ):
        raise FaultyRows(
            Fault(
                header.row,
                heading,
                f"This heading is not recognised, but looks like “{column_in_words(name)}”. "
                "If that is what the column holds, rename it. If not, remove it. "
                "Or say which column is which.",
            )
            for heading, name in misses.items()
        )


def _without_dittos(lines: Iterable[Line], rows: list[int]) -> Iterator[Line]:
    """Adds the number of each row that had one to `rows`."""
    above: list[str] = []
    for number, cells in lines:
        if not DITTO_MARKS.isdisjoint(cells) and any(map(_is_ditto, cells)):
            rows.append(number)
            cells = [cell_at(above, place) if _is_ditto(cell) else cell for place, cell in enumerate(cells)]
        yield number, (above := cells)


def _is_ditto(cell: str) -> bool:
    return cell in DITTO_MARKS and not isinstance(cell, Verbatim)


@dataclass
class Heading:
    text: str
    column: str
    """What it is read as, if anything."""
    values: dict[str, None] = field(default_factory=dict)
    """The first few that differ."""

    @property
    def examples(self) -> list[str]:
        return list(islice(filter(None, self.values), 3))

    @property
    def can_choose_rows(self) -> bool:
        return 1 < len(self.values) <= MOST_VALUES


@dataclass(frozen=True)
class Outline:
    """What a person needs to see of a table in order to say which column is which, and which rows to keep."""

    headings: list[Heading]
    has_header: bool
    columns: list[str]
    """Those that a heading may be read as."""

    @property
    def digest(self) -> str:
        """The same for two files with the same headings, in any order."""
        keys = sorted(heading_key(heading.text) for heading in self.headings)
        return sha256(repr(keys).encode()).hexdigest()


def outline(content: bytes, options: Options, kind: Kind, rows: int = ROWS_SEEN) -> Outline | None:
    """None for a week grid, whose columns are days."""
    finder = Finder(kind, options)
    sources = finder.sources_in(content)
    try:
        header, lines = finder.find(sources)
    except NoHeader:
        header, lines = finder.likeliest(sources)
    if header.grid:
        return None
    names = {column.place: column.name for column in header.columns}
    headings = [Heading(text, names.get(place, "")) for place, text in enumerate(labels(header.headings))]
    for _, cells in islice(lines, rows):
        for heading, cell in zip(headings, cells, strict=False):
            if len(heading.values) <= MOST_VALUES:
                heading.values[cell] = None
    return Outline(headings, not header.is_made_up, kind.names)
