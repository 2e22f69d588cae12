"""An XLSX workbook's sheets as lines of text cells.

The file keeps the value of merged cells in the first of them, and the screen shows it in all.
"""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain, pairwise
from typing import Any, NamedTuple
from xml.etree.ElementTree import ParseError

import openpyxl
from defusedxml import DefusedXmlException, ElementTree
from openpyxl.utils import column_index_from_string

from scheduler.errors import Refused
from scheduler.formats.cells import (
    MOST_CELLS,
    MOST_COLUMNS,
    MOST_ROWS,
    Line,
    Uncalculated,
    cell_at,
    filled_lines,
    too_many_rows,
)
from scheduler.formats.options import Options
from scheduler.formats.tables.number_formats import text_of

MOST_UNPACKED = 150 * 2**20
MOST_PARTS = 1000

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_ROW = re.compile(rb"<(?:\w+:)?row\b")
_LONGEST_ROW = 2**20  # bytes
_VALUE_ENDS_ROW = re.compile(rb"</(?:v|is)></c></row>")

MOST_MERGES = 1_000_000

_MERGE = re.compile(
    rb"""<(?:\w+:)?mergeCell\s[^<>]{0,200}?ref=["']([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})["']"""
)


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_OFFICE))


def sheets(content: bytes, options: Options) -> dict[str, Iterator[Line]]:
    """The chosen sheet, or else every visible one, by name. Rows are parsed only when asked for."""
    if content.startswith(_OLD_OFFICE):
        raise Refused("This is an old .xls workbook, or one with a password. Save it as XLSX or CSV.")
    with _refusing_damage():
        has_formulas, merges = _inspect(content)
        values = _open(content, data_only=True)
        formulas = _open(content, data_only=False) if has_formulas else {}
    if not options.sheet:
        names = [name for name, sheet in values.items() if sheet.sheet_state == "visible"]
    elif not (names := [name for name in values if name.casefold() == options.sheet.casefold()]):
        raise Refused(f"There is no sheet “{options.sheet}”. The sheets are: {', '.join(values)}.")
    return {name: filled_lines(_rows(values[name], formulas.get(name), merges)) for name in names}


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except Refused:
        raise
    except DefusedXmlException:
        raise Refused("The workbook declares XML entities, which are not read. Save it again.") from None
    except Exception as error:  # openpyxl has no error of its own for a damaged file
        raise Refused("The workbook is damaged. Save it again as XLSX or CSV.") from error


def _inspect(content: bytes) -> tuple[bool, dict[str, bytes]]:
    """Check the archive before anything is built from it.

    Returns whether it holds a formula, and by part the XML that lists a sheet's merged cells. That follows
    the rows, and openpyxl passes it over when it reads them one by one.
    """
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.infolist()
        if sum(part.file_size for part in parts) > MOST_UNPACKED or len(parts) > MOST_PARTS:
            raise Refused(
                f"The workbook unpacks to more than the limit of {MOST_UNPACKED // 2**20} MB "
                f"or {MOST_PARTS:,} parts."
            )
        if not any(part.filename.endswith("workbook.xml") for part in parts):
            raise Refused("This is not an XLSX workbook. Save an .ods or Numbers file as XLSX or CSV.")
        has_formulas, merges = False, {}
        for part in parts:
            with archive.open(part) as file:
                data = file.read(part.file_size)
            with suppress(ParseError):  # such as a picture
                next(ElementTree.iterparse(io.BytesIO(data), ["start"], forbid_dtd=True))
            if b"sheetData" in data:
                _check_size(data)
                if (start := data.find(b"mergeCells")) >= 0:
                    merges[part.filename] = data[start:]
            has_formulas = has_formulas or bool(_FORMULA.search(data))
        return has_formulas, merges


def _check_size(sheet: bytes) -> None:
    """A glance at the XML refuses most oversized sheets far sooner than parsing would."""
    if len(_VALUE_ENDS_ROW.findall(sheet)) > MOST_ROWS:
        raise too_many_rows()
    starts = chain((row.start() for row in _ROW.finditer(sheet)), [sheet.rfind(b"sheetData")])
    if any(end - start > _LONGEST_ROW for start, end in pairwise(starts)):
        raise Refused(f"A row unpacks to more than the limit of {_LONGEST_ROW // 2**20} MB.")


def _open(content: bytes, data_only: bool) -> dict[str, Any]:
    with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it would not save
        book = openpyxl.load_workbook(io.BytesIO(content), True, data_only=data_only, keep_links=False)
    found: dict[str, Any] = {sheet.title: sheet for sheet in book.worksheets}
    for sheet in found.values():
        sheet.reset_dimensions()  # some programs declare too few rows
    return found


def _rows(values: Any, formulas: Any, merges: dict[str, bytes]) -> Iterator[list[str]]:
    with _refusing_damage():
        rows, xml = _stored_rows(values, formulas), merges.get(values._worksheet_path)
        yield from with_merges(rows, xml) if xml else rows


def _stored_rows(values: Any, formulas: Any) -> Iterator[list[str]]:
    written = formulas.iter_rows() if formulas else iter(())
    for row in values.iter_rows():
        cells = [text_of(cell) for cell in row]
        for place, cell in enumerate(next(written, ())):
            if cell.data_type == "f" and row[place].value is None and row[place].data_type == "n":
                cells[place] = Uncalculated("=")
        yield cells


class _Merge(NamedTuple):
    places: range
    last_row: int


def with_merges(rows: Iterable[list[str]], xml: bytes) -> Iterator[list[str]]:
    """The rows, with a merged value repeated in each cell that it covers. `xml` lists the merges.

    Three things are not repeated, since they are only layout: a row with nothing new in it, a title that
    has its row to itself, and a cell that spreads into a column with nothing above it, such as a heading.
    """
    starting = _by_first_row(xml)
    covered: dict[int, tuple[_Merge, str]] = {}
    headed: set[int] = set()
    for number, cells in enumerate(rows, start=1):
        firsts = set()
        for merge in starting.pop(number, ()):
            firsts.add(first := merge.places.start)
            covered |= dict.fromkeys(merge.places, (merge, cell_at(cells, first)))
        if not any(cells):
            yield cells
            continue
        covered = {place: cover for place, cover in covered.items() if cover[0].last_row >= number}
        own = {
            place for place, cell in enumerate(cells) if cell and (place in firsts or place not in covered)
        }
        is_title = len(own) == 1 and all(merge.places.start in own for merge, _ in covered.values())
        cells += [""] * (max(covered, default=0) + 1 - len(cells))
        for place, (merge, value) in covered.items():
            if place not in own:  # some programs keep a hidden value here
                repeats = own and not is_title and (place in headed or place == merge.places.start)
                cells[place] = value if repeats else ""
        headed |= own
        yield cells


def _by_first_row(xml: bytes) -> dict[int, list[_Merge]]:
    merges: dict[int, list[_Merge]] = defaultdict(list)
    width = 0
    for count, found in enumerate(_MERGE.finditer(xml), start=1):
        first, last = (column_index_from_string(letters.decode()) for letters in found.group(1, 3))
        places = range(first - 1, min(last, MOST_COLUMNS))
        width += len(places)
        if count > MOST_MERGES or width > MOST_CELLS:
            raise Refused("The sheet has too many merged cells. Unmerge them, or save it as CSV.")
        if places:
            merges[int(found[2])].append(_Merge(places, int(found[4])))
    return merges
