"""What a CSV file and a workbook's sheet have in common: numbered lines of text cells, within limits."""

from collections.abc import Iterable, Iterator, Sequence

from scheduler.errors import Refused

MOST_ROWS = 200_000
MOST_COLUMNS = 200
MOST_CELLS = 10_000_000  # empty ones included
LAST_ROW = 2**20  # of any spreadsheet

DITTO_MARKS = {'"', '""', "''", "”", "“", "„", "〃", '-"-', "ditto", "Ditto", "DITTO", "dito"}

Line = tuple[int, list[str]]


class TooWide(Refused):
    """A row has more columns than the limit."""


class ShownWithoutSeconds(str):
    """A time cell, as `H:MM:SS`, that shows only hours and minutes. Typing `0:30` makes one."""

    __slots__ = ()


class ShownWithoutDate(str):
    """A cell that holds a date and a time, as `2027-03-01 06:00:00`, and shows only the time."""

    __slots__ = ()


class Verbatim(str):
    """A cell that an apostrophe marked as plain text."""

    __slots__ = ()


class Uncalculated(str):
    """A formula that was saved without its value."""

    __slots__ = ()


def filled_lines(rows: Iterable[list[str]]) -> Iterator[Line]:
    """The rows that hold something, without their trailing empty cells."""
    filled = seen = 0
    for number, cells in enumerate(rows, start=1):
        seen += len(cells)
        if seen > MOST_CELLS:
            raise Refused(f"The table has more than the limit of {MOST_CELLS:,} cells.")
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            filled += 1
        if filled > MOST_ROWS or number > LAST_ROW:
            raise too_many_rows()
        if len(cells) > MOST_COLUMNS:
            raise TooWide(f"Row {number} has more than the limit of {MOST_COLUMNS} columns.")
        if cells:
            yield number, cells


def cell_at(cells: Sequence[str], place: int) -> str:
    """A line has no trailing empty cells, so it may end before this place."""
    return cells[place] if place < len(cells) else ""


def too_many_rows() -> Refused:
    return Refused(f"The table has more than the limit of {MOST_ROWS:,} rows.")


def trimmed(cell: str) -> str:
    """Without the spaces around it, or the apostrophe that marked it as plain text."""
    cell = cell.strip().strip("\u200b")
    return Verbatim(cell[1:]) if cell[:1] == "'" and _is_more_than_text(cell[1:]) else cell


def as_text(cell: str) -> str:
    """With an apostrophe where it would be taken for a formula or a ditto mark. `trimmed` undoes this."""
    return f"'{cell}" if _is_more_than_text(cell) else cell


def _is_more_than_text(cell: str) -> bool:
    bare = cell.lstrip("'") or cell[:2]
    return bare.startswith(("=", "+", "-", "@", "\t", "\r")) or bare in DITTO_MARKS
