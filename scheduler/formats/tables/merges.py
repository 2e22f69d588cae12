"""A sheet's merged cells. The file keeps a value in the first of them, and the screen shows it in all."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from openpyxl.utils import column_index_from_string

from scheduler.errors import Refused
from scheduler.formats.cells import MOST_CELLS, MOST_COLUMNS, cell_at

MOST_MERGES = 1_000_000

_MERGE = re.compile(
    rb"""<(?:\w+:)?mergeCell\s[^<>]{0,200}?ref=["']([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})["']"""
)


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
