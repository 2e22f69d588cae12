"""CSV and TSV text as lines of cells."""

import csv
import io
import re
from collections.abc import Iterator

from scheduler.errors import Refused
from scheduler.formats.cells import LAST_ROW, MOST_ROWS, Line, filled_lines, too_many_rows, trimmed

_SEPARATORS = ",;\t|"
_LONGEST_LINE = 100_000


def readings(text: str) -> list[Iterator[Line]]:
    """The text as each likely separator divides it, the most frequent first, parsed on demand."""
    if max(text.count("\n"), text.count("\r")) > 2 * LAST_ROW:
        raise too_many_rows()
    lines = io.StringIO(text, newline="").readlines()
    if sum(1 for line in lines if line.strip(_SEPARATORS + ' "\r\n')) > 2 * MOST_ROWS:  # a row may span lines
        raise too_many_rows()
    head = "".join(lines[:100])
    declared = re.match(r"(?i)\"?sep=([^\w\r\n\"])", head)
    separators = declared[1] if declared else sorted(_SEPARATORS, key=head.count, reverse=True)
    return [filled_lines(_records(lines, separator)) for separator in separators]


def _records(lines: list[str], separator: str) -> Iterator[list[str]]:
    if max(map(len, lines), default=0) > _LONGEST_LINE:
        raise Refused(f"A line is longer than the limit of {_LONGEST_LINE:,} characters.")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    number = 0
    while reader.line_num < len(lines):
        first, number = reader.line_num, number + 1
        try:
            cells = next(reader)
        except csv.Error:
            # Text after a closing quote is harmless, but a quote left open swallows the rows below it.
            if reader.line_num > first + 1 or lines[first].count('"') % 2:
                raise Refused(f"Row {number} opens a quotation mark that is not closed.") from None
            cells = next(csv.reader([lines[first]], delimiter=separator, skipinitialspace=True))
        yield [trimmed(cell) for cell in cells]
