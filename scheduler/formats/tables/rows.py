"""A table's rows, which keep their faults so that every faulty cell is reported at once."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache, partial
from typing import TypeVar

from scheduler.clock import DAY
from scheduler.errors import Refused
from scheduler.formats import dates, spelling
from scheduler.formats.cells import Line, Uncalculated, cell_at
from scheduler.formats.options import Ambiguous, Options
from scheduler.formats.tables.day_zero import DayZero
from scheduler.formats.tables.headers import Column, column_in_words

T = TypeVar("T")

_SPREADSHEET_ERRORS = {"#N/A", "#NAME?", "#REF!", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!", "#ERROR!"}
_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
_PART_OF_A_DAY = re.compile(r"0[.,]\d{3,}|\d[.,]\d+[eE]-0\d")
_PART_OF_THE_NEXT = re.compile(r"1[.,]\d{3,}")
_TIMES = {"start", "end", "from", "to", "time", "hour"}  # the columns, of any kind of table
_TIMES_AND_LENGTHS = {*_TIMES, "length", "duration", "min_length", "max_total", "played"}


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


def refuse_faults(rows: Iterable[Row]) -> None:
    if faults := {fault for row in rows for fault in row.faults}:
        raise FaultyRows(faults)


def row_from(line: Line, columns: Sequence[Column]) -> Row:
    number, cells = line
    row = Row(number, {}, [])
    for column in columns:
        cell = cell_at(cells, column.place)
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
        # A plain str is no longer ShownWithoutSeconds, so its hours are not taken for minutes.
        return f"{cell}:00" if cell.count(":") == 1 else str(cell)
    return cell + unit if unit != "h:mm" and _NUMBER.fullmatch(cell) else cell


def restore_times(rows: Sequence[Row]) -> None:
    """Write times as a clock shows them, where a spreadsheet's way of storing them shows through."""
    _restore_parts_of_days(rows)
    day_zero = DayZero({row.cells.get(name, "") for row in rows for name in _TIMES})
    without_date = cache(day_zero.without_date)
    for row in rows:
        for name in row.cells.keys() & _TIMES_AND_LENGTHS:
            if (restored := row.optional(name, without_date)) and restored != row.cells[name]:
                row.cells[name] = restored


def _restore_parts_of_days(rows: Sequence[Row]) -> None:
    """Time cells that have lost their format: 0.25 is 06:00, 1 is 24:00, and 1.125 is 27:00."""
    names = {
        name
        for row in rows
        for name, cell in row.cells.items()
        if _PART_OF_A_DAY.fullmatch(cell) or (name in _TIMES and _PART_OF_THE_NEXT.fullmatch(cell))
    }
    for name in names:
        if not all((row.cells.get(name) or "0")[0].isdigit() for row in rows):
            continue  # a column of names
        for row in rows:
            cell = row.cells.get(name, "")
            if _PART_OF_A_DAY.fullmatch(cell) or re.fullmatch(r"[01][.,]\d+|1", cell):
                seconds = float(cell.replace(",", ".")) * DAY
                if abs(seconds - round(seconds)) < 0.1:
                    row.cells[name] = spelling.write_clock(round(seconds))


def days_reader(rows: Iterable[Row]) -> Callable[[str], int]:
    """A reader for the column `days`, whose cells settle its language together."""
    return spelling.days_reader({row.cells.get("days", "") for row in rows} - {""})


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
                f"Row {number}, {column_in_words(name)}: “{cell}” could be {day_first} or {month_first}.",
                "date_order",
                {"dmy": f"Day first: {day_first}", "mdy": f"Month first: {month_first}"},
            )
    return cache(partial(dates.read_date, order=order))
