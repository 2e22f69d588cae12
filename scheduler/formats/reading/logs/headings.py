"""The lines of a report that are not its rows: the headings of its pages and shows, and their dates."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from scheduler.clock import DAY
from scheduler.formats import spelling
from scheduler.formats.cells import Line, cell_at
from scheduler.formats.reading.logs.log import shape_of
from scheduler.formats.reading.logs.times import UNIX_TIME, seconds_in, split_time
from scheduler.formats.tables.fixed_width import FOOTER, PAGE_NUMBER
from scheduler.formats.tables.table import Lines

_CLOCK = re.compile(r"(?<![\d:])\d\d?:\d\d(?::\d\d)?(?: ?[aApP][mM]\b)?")
_SPAN = re.compile(rf"({_CLOCK.pattern})(?:[-–\s]|to|[\d/.-]{{8,10}}){{1,9}}\d\d?:\d\d", re.IGNORECASE)
_DATE = re.compile(
    r"(?<![\d:])(?:\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2(?:\d\d){1,2}|20\d{6}"
    r"|\d\d?(?:st|nd|rd|th|\.)?[- ](?:of |de )?[^\W\d]{3,15}\.?[-, ]+(?:de )?\d{4}|\d\d?-[^\W\d]{3}-\d\d"
    r"|[^\W\d]{3,15}\.? \d\d?(?:st|nd|rd|th)?,? \d{4}(?![-/.]\d))(?![\d:])"
)
_PRINTED = re.compile(
    r"(?i)\b(?:print(?:ed)?|generated|created|exported|produced|saved|updated|as of"
    r"|(?:(?<!as.)run|export) (?:on|at|date)|(?<!as.)run(?=:))\b(?! by \w)\D*.*"
)
_WORD = re.compile(r"[^\W\d_]{3}")
_LONGEST = 300  # characters of a line


class Heading(NamedTuple):
    row: int
    date: str
    """As it is written. Empty if the heading names several."""
    start: int | None = None
    """Of its show, in seconds after midnight."""


class Headings:
    """`sift` takes them out of a table's lines, and keeps what they say."""

    def __init__(self) -> None:
        self.dated: list[Heading] = []
        self.unknown: list[int] = []
        """The lines that were taken out although the top of the report has none like them."""

    def sift(self, above: Sequence[Line], lines: Lines) -> Lines:
        """A later heading is known by its likeness to the lines `above` the first header."""
        shapes = {shape_of(" ".join(cells)) for _, cells in above}
        shapes |= {shape_of(cell) for _, cells in above for cell in cells if cell and not _is_a_time(cell)}
        labels = [
            cells
            for (_, cells), (_, values) in pairwise(above)
            if len(cells) > 1 and not _has_digit(cells) and _has_digit(values)
        ]
        widths = {len(cells) for _, cells in above}
        waiting, values_at = list(above), None
        for header, (number, cells) in lines:
            row = {column.name: cell_at(cells, column.place) for column in header.columns}
            time, is_named = row.get("time", ""), any(map(row.get, ("title", "code", "artist")))
            if cells in labels or values_at == (number, len(cells)) or _is_a_margin(cells):
                values_at = (number + 1, len(cells)) if cells in labels else None
                waiting.append((number, cells))
            elif _is_a_time(time) and (is_named or cells[0][:1].isdigit()):
                self._note(waiting)
                yield header, (number, cells)
            elif {shape_of(time), shape_of(" ".join(cells))} & shapes or _is_a_rule(cells):
                waiting.append((number, cells))
            elif _is_a_remark(cells, time, is_named):
                self.unknown.append(number)
                is_like_the_top = len(cells) in widths and any(map(_DATE.match, cells))
                if is_like_the_top or not is_named or len(cells) == 1:  # a song's title may hold a date
                    waiting.append((number, cells))
            else:
                yield header, (number, cells)  # to be refused for its time

    def _note(self, lines: list[Line]) -> None:
        """Takes the lines out of the list. The day on which a report was printed is not that of its rows."""
        if not lines:
            return
        own = ([cell for cell in cells if not (_is_paged(cells) and _DATE.match(cell))] for _, cells in lines)
        text = _PRINTED.sub("", "\n".join(" ".join(cells)[:_LONGEST] for cells in own))
        if dates := [found[0] for found in _DATE.finditer(text) if readings_of(found[0])]:
            span = _SPAN.search(text)
            is_one = span or set.intersection(*(set(readings_of(each).values()) for each in dates))
            self.dated.append(Heading(lines[-1][0], dates[0] if is_one else "", span and seconds_in(span[1])))
        lines.clear()


@lru_cache(256)
def readings_of(text: str) -> dict[str, date]:
    """The date that it is in each order of day and month."""
    found = {}
    for order in ("dmy", "mdy"):
        with suppress(ValueError):
            found[order] = spelling.read_date(text, order)
    return found


def past_midnight(heading: Heading, seconds: Sequence[int]) -> range:
    """The places of those times under a heading that are in the night after its date."""
    if late := _turn(seconds if heading.start is None else [heading.start, *seconds]):
        return range(len(seconds) - late, len(seconds))
    return range(_turn(seconds[::-1]) if len(seconds) > 2 else 0)  # the latest may come first


def _turn(seconds: Sequence[int]) -> int:
    """How many times follow midnight, if they run through it once and in order."""
    falls = [place for place, (one, other) in enumerate(pairwise(seconds), start=1) if other < one - DAY / 2]
    if len(falls) != 1:
        return 0
    before, after = seconds[: falls[0]], seconds[falls[0] :]
    return len(after) if after[0] <= after[-1] <= before[0] <= before[-1] else 0


def _is_a_time(cell: str) -> bool:
    day, time, _ = split_time(cell)
    is_read = (
        (cell.isdecimal() and len(cell) < 7) or UNIX_TIME.fullmatch(time) or seconds_in(time) is not None
    )
    return bool(is_read and (not day or readings_of(day) or not _WORD.search(day)))


def _is_a_remark(cells: Sequence[str], time: str, is_named: bool) -> bool:
    """As opposed to a row whose time is damaged, for lack of which a spot would be missed."""
    text = " ".join(cells)[:_LONGEST]
    if not _has_digit([time]) or _PRINTED.match(text):
        return True
    if is_named:
        return bool(_WORD.search(time)) and not _CLOCK.search(time)
    return bool(_SPAN.search(text)) or not (_CLOCK.match(text) or re.search(r"\d:\d\d:\d\d", text))


def _is_a_margin(cells: Sequence[str]) -> bool:
    """The top or the foot of a page, even if it has a time where the rows do."""
    return _is_paged(cells) or bool(FOOTER.match(cells[0]))


def _is_paged(cells: Sequence[str]) -> bool:
    return bool(PAGE_NUMBER.match(cells[-1]) or (len(cells) == 1 and PAGE_NUMBER.search(cells[0])))


def _is_a_rule(cells: Sequence[str]) -> bool:
    return not any(letter.isalnum() for cell in cells for letter in cell)


def _has_digit(cells: Sequence[str]) -> bool:
    return any(re.search(r"\d", cell) for cell in cells)
