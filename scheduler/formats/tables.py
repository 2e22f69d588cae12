"""Reading a table whose every faulty cell is reported at once."""

import csv
import io
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeVar

from scheduler.errors import Refused

T = TypeVar("T")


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


def read_table(content: bytes, required: Iterable[str]) -> list[Row]:
    try:
        lines = list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))
    except (UnicodeDecodeError, csv.Error) as error:
        raise Refused(f"This is not a CSV file in UTF-8: {error}.") from error
    header = [name.strip().lower() for name in lines[0]] if lines else []
    if missing := [name for name in required if name not in header]:
        raise Refused(f"The first row does not name these columns: {', '.join(missing)}.")
    rows = []
    for number, line in enumerate(lines[1:], start=2):
        if any(cells := [cell.strip() for cell in line]):
            rows.append(row := Row(number, dict(zip(header, cells + [""] * len(header), strict=False)), []))
            if any(cells[len(header) :]):
                row.fault(header[-1], "There are more cells than columns.")
    return rows
