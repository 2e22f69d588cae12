"""Reading a CSV, TSV or XLSX table as people save it, so that every faulty cell is reported at once."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache, partial
from itertools import chain, islice
from typing import TypeVar

from scheduler.clock import DAY
from scheduler.errors import Refused
from scheduler.formats import dates
from scheduler.formats.cells import Line, Uncalculated
from scheduler.formats.options import Ambiguous, Options
from scheduler.formats.spelling import write_clock
from scheduler.formats.tables import delimited, workbooks
from scheduler.formats.tables.decoding import decode
from scheduler.formats.tables.headers import Column, Vocabulary

T = TypeVar("T")
Headerless = Callable[[list[str]], Sequence[str] | None]

HEADER_WITHIN = 50  # rows that hold something

_SPREADSHEET_ERRORS = {"#N/A", "#NAME?", "#REF!", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!", "#ERROR!"}
_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
_PART_OF_A_DAY = re.compile(r"0[.,]\d{3,}|\d[.,]\d+[eE]-0\d")


@dataclass(frozen=True, order=True)
class Fault:
    row: int
    column: str
    cause: str

    def __str__(self) -> str:
        return f"Row {self.row}, {self.column}: {self.cause}"


class FaultyRows(Refused):
    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = sorted(faults)
        super().__init__("\n".join(map(str, self.faults)))


@dataclass
class Row:
    number: int
    cells: dict[str, str]
    faults: list[Fault]

    def fault(self, column: str, cause: str) -> None:
        """Note what is wrong with a cell. The first cause is enough."""
        if all(fault.column != column for fault in self.faults):
            self.faults.append(Fault(self.number, column, cause))

    def optional(self, column: str, read: Callable[[str], T]) -> T | None:
        """The cell's value; None if it is empty, or faulty and noted as such."""
        try:
            return read(self.cells[column]) if self.cells.get(column) else None
        except ValueError as error:
            self.fault(column, str(error))
            return None

    def required(self, column: str, read: Callable[[str], T]) -> T | None:
        if not self.cells.get(column):
            self.fault(column, "This cell is empty.")
        return self.optional(column, read)


def read_table(
    content: bytes,
    options: Options,
    columns: Mapping[str, Sequence[str]],
    required: Sequence[str],
    headerless: Headerless | None = None,
) -> list[Row]:
    """The rows below the header, with cells under the names in `columns`, which lists each one's synonyms.

    Where there is no header, `headerless` is shown the first row and may name the columns by position.
    """
    vocabulary = Vocabulary(columns)
    sources = _sources(content, options)
    headed = [(s, header) for s in sources if (header := _header(s.head, vocabulary, required)) is not None]
    if headed:
        _refuse_several_sheets([source for source, _ in headed])
        source, header = headed[0]
        return _with_times(list(_rows(chain(source.head[header:], source.rest), vocabulary, required)))

    bare = [(s, *found) for s in sources if headerless and (found := _first_entry(s.head, headerless))]
    if bare:
        _refuse_several_sheets([source for source, _, _ in bare])
        source, first, names = bare[0]
        by_place = [Column(place, name) for place, name in enumerate(names)]
        return _with_times([_row(line, by_place) for line in chain(source.head[first:], source.rest)])

    named = [{c.name for c in vocabulary.columns(cells)} for source in sources for _, cells in source.head]
    if not named:
        raise Refused("The file is empty.")
    missing = [name for name in required if name not in max(named, key=len)] or list(columns)
    raise Refused(f"No header row names these columns: {', '.join(missing)}.")


@dataclass
class _Source:
    """Where the table may be: a workbook's sheet, or text as one separator divides it."""

    sheet: str
    head: list[Line]
    rest: Iterator[Line]


def _first_entry(head: Sequence[Line], headerless: Headerless) -> tuple[int, Sequence[str]] | None:
    """Where a table without a header begins, and its columns. Only titles, of one cell, may stand above."""
    for place, (_, cells) in enumerate(head):
        if sum(map(bool, cells)) > 1:
            return (place, names) if (names := headerless(cells)) else None
    return None


def _sources(content: bytes, options: Options) -> list[_Source]:
    if workbooks.is_workbook(content):
        sheets = list(workbooks.sheets(content, options).items())
    else:
        sheets = [("", lines) for lines in delimited.readings(decode(content, options))]
    sources, refusals = [], []
    for name, lines in sheets:
        head: list[Line] = []
        try:
            head.extend(islice(lines, HEADER_WITHIN))
        except Refused as refusal:  # which matters only if this turns out to be the table
            refusals.append(refusal)
            lines = _ending_in(refusal)
        sources.append(_Source(name, head, lines))
    if refusals and not sources[0].head and len(refusals) == len(sources):
        raise refusals[0]
    return sources


def _ending_in(refusal: Refused) -> Iterator[Line]:
    yield from ()
    raise refusal


def _refuse_several_sheets(sources: Sequence[_Source]) -> None:
    if len(names := {source.sheet: source.sheet for source in sources}) > 1:
        raise Ambiguous(f"Several sheets hold such a table: {', '.join(names)}. Choose one.", "sheet", names)


def _header(head: Sequence[Line], vocabulary: Vocabulary, required: Sequence[str]) -> int | None:
    return next((place for place, (_, cells) in enumerate(head) if _heads(cells, vocabulary, required)), None)


def _heads(cells: Sequence[str], vocabulary: Vocabulary, required: Sequence[str]) -> bool:
    names = {column.name for column in vocabulary.columns(cells)}
    return len(names) > 1 and names.issuperset(required)  # one word alone is a title


def _rows(lines: Iterable[Line], vocabulary: Vocabulary, required: Sequence[str]) -> Iterator[Row]:
    """The first line is a header. Another may follow, where tables were pasted one below the other."""
    columns: list[Column] = []
    width = 0
    is_heading = cache(partial(vocabulary.column, 0))
    for number, cells in lines:
        if not columns or (
            any(map(is_heading, cells[-2:] + cells[:1])) and _heads(cells, vocabulary, required)
        ):
            if misses := vocabulary.near_misses(cells):
                raise FaultyRows(
                    Fault(
                        number,
                        heading,
                        f"This heading is not recognised, but looks like “{name}”. "
                        "If that is what the column holds, rename it. If not, remove it.",
                    )
                    for heading, name in misses.items()
                )
            columns, width = vocabulary.columns(cells), len(cells)
            continue
        row = _row((number, cells), columns)
        if len(cells) > width:
            row.fault(columns[-1].name, "This row has more cells than the header has columns.")
        yield row


def _row(line: Line, columns: Sequence[Column]) -> Row:
    number, cells = line
    row = Row(number, {}, [])
    for column in columns:
        cell = cells[column.place] if column.place < len(cells) else ""
        if isinstance(cell, Uncalculated):
            row.fault(
                column.name, "This formula has no value. Open the workbook in a spreadsheet and save it."
            )
        elif cell in _SPREADSHEET_ERRORS:
            row.fault(column.name, f"The spreadsheet shows the error {cell} here.")
        elif column.unit:
            cell = _in_unit(cell, column.unit)
        other = row.cells.get(column.name)
        if cell and other and cell != other:
            row.fault(
                column.name,
                f"Two columns give this value, and they disagree: one says “{other}” and the other “{cell}”.",
            )
        row.cells[column.name] = other or cell
    return row


def _in_unit(cell: str, unit: str) -> str:
    """Write the heading's unit into the cell."""
    if unit.startswith("h") and re.fullmatch(r"\d+:\d\d(:\d\d)?", cell):
        return f"{cell}:00" if cell.count(":") == 1 else str(cell)
    return cell + unit if unit != "h:mm" and _NUMBER.fullmatch(cell) else cell


def _with_times(rows: list[Row]) -> list[Row]:
    """Time cells that have lost their format are parts of a day: 0.25 is 06:00, and 1 is 24:00."""
    for name in {name for row in rows for name, cell in row.cells.items() if _PART_OF_A_DAY.fullmatch(cell)}:
        if not all((row.cells.get(name) or "0")[0].isdigit() for row in rows):
            continue  # a column of names
        for row in rows:
            cell = row.cells.get(name, "")
            if _PART_OF_A_DAY.fullmatch(cell) or re.fullmatch(r"0[.,]\d+|1([.,]0+)?", cell):
                seconds = float(cell.replace(",", ".")) * DAY
                if abs(seconds - round(seconds)) < 0.1:
                    row.cells[name] = write_clock(round(seconds))
    return rows


def date_reader(rows: Iterable[Row], columns: Sequence[str], options: Options) -> Callable[[str], date]:
    """A reader for these columns' dates. One date such as 28/03/2027 settles the order for all the others."""
    order = options.date_order
    if order not in ("", "dmy", "mdy"):
        raise Refused(f"“{order}” is not an order of dates. Choose dmy or mdy.")
    if not order:
        orders_of = cache(dates.orders_of)
        cells = [(row.number, name, row.cells.get(name, "")) for row in rows for name in columns]
        certain = {orders[0] for *_, cell in cells if len(orders := orders_of(cell)) == 1}
        if len(certain) == 1:
            [order] = certain
        elif open_cell := next((found for found in cells if len(orders_of(found[2])) > 1), None):
            number, name, cell = open_cell
            day_first, month_first = dates.both_readings(cell).values()
            raise Ambiguous(
                str(Fault(number, name, f"“{cell}” could be {day_first} or {month_first}.")),
                "date_order",
                {"dmy": f"Day first: {day_first}", "mdy": f"Month first: {month_first}"},
            )
    return cache(partial(dates.read_date, order=order))
