"""Which stored request each line of a sheet stands for, so that an edited sheet does what the edit means."""

from bisect import bisect_left, bisect_right, insort
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from operator import attrgetter
from typing import NamedTuple

from allocation.intervals import Interval, subtract
from scheduler.formats.reading.requests import RequestRows, Wanted
from scheduler.models import Request, Window
from scheduler.models.terms import NUMBERS
from scheduler.workflows.sales import order_lines
from scheduler.workflows.sales.hours_grid import in_week

MOST_LINES = 999


class _Looks(NamedTuple):
    first: date
    last: date
    length: int
    windows: frozenset[Wanted]
    number: int | None
    line: str
    reference: str


_LIKENESSES: list[Callable[[_Looks], object]] = [
    attrgetter("first", "last", "length", "windows", "number", "reference"),
    attrgetter("first", "last", "length", "windows"),
    attrgetter("first", "length", "windows"),
    attrgetter("first", "last", "line"),
    attrgetter("first", "last", "length"),
    attrgetter("first", "last"),
]
_CLOSE = 2
"""Only the first so many hold for a row that would withdraw its request, or has another reference."""


def pair(
    table: Sequence[RequestRows], stored: Sequence[Request], windows: Mapping[int, list[Wanted]]
) -> dict[RequestRows, Request]:
    """For the lines of one campaign. The closest likenesses are tried first."""
    if not stored:
        return {}
    own = {
        r: _Looks(
            r.first_day,
            r.last_day,
            r.min_length,
            frozenset(windows[r.pk]),
            r.number,
            str(r.line),
            r.reference,
        )
        for r in stored
    }
    unpaired, pairs = {rows: _looks_of(rows) for rows in table}, {}
    for place, likeness in enumerate(_LIKENESSES):
        waiting: dict[object, deque[Request]] = defaultdict(deque)
        for request, looks in own.items():
            waiting[likeness(looks)].append(request)
        for rows, looks in list(unpaired.items()):
            if not (alike := waiting.get(likeness(looks))):
                continue
            is_another_order = len({looks.reference, alike[0].reference} - {""}) > 1
            if place < _CLOSE or not (rows.orders_nothing or is_another_order):
                pairs[rows] = alike.popleft()
                del own[pairs[rows]], unpaired[rows]
    return pairs


def taken_over(
    pairs: Mapping[RequestRows, Request], stored: Sequence[Request], windows: Mapping[int, list[Wanted]]
) -> Iterator[Request]:
    """Lines that the sheet has joined to another, as when Saturday's count becomes that of the weekdays."""

    def hours(wanted: Iterable[Wanted]) -> list[Interval]:
        return in_week(window for window in as_windows(wanted) if not window.programme)

    paired, terms = set(pairs.values()), attrgetter("first_day", "last_day", "min_length")
    gained = [
        (terms(request), subtract(hours(rows.windows), hours(windows[request.pk])))
        for rows, request in pairs.items()
        if set(rows.windows) != set(windows[request.pk])
    ]
    for request in stored if gained else ():
        own = hours(windows[request.pk])
        is_covered = any(alike == terms(request) and not subtract(own, more) for alike, more in gained)
        if own and is_covered and request not in paired and not request.waits:
            yield request


def _looks_of(rows: RequestRows) -> _Looks:
    values = rows.limits.values
    number = next(filter(None, map(values.get, NUMBERS.values())), None)
    reference = values.get("reference") or ""
    return _Looks(
        rows.first_day,
        rows.last_day,
        values["min_length"],
        frozenset(rows.windows),
        number,
        rows.label,
        reference,
    )


def as_windows(wanted: Iterable[Wanted], request: Request | None = None) -> Iterator[Window]:
    for days, start, end, title in wanted:
        yield Window(request=request or Request(), days=days, start=start, end=end, programme=title)


class Lines:
    """One campaign's requests by line. Those of a line never overlap, so they end in the order they begin."""

    def __init__(self, requests: Iterable[Request]) -> None:
        self._lines: dict[int, list[Request]] = defaultdict(list)
        for request in requests:
            self.add(request)

    def add(self, request: Request) -> None:
        insort(self._lines[request.line], request, key=attrgetter("first_day"))

    def meeting(self, request: Request) -> list[Request]:
        found = []
        for own in self._lines.values():
            first = bisect_left(own, request.first_day, key=attrgetter("last_day"))
            found += own[first : bisect_right(own, request.last_day, key=attrgetter("first_day"))]
        return found

    def free_for(self, request: Request, label: str) -> int:
        """The sheet's own number for the line, if that can be."""
        taken = {other.line for other in self.meeting(request)}
        is_number = label.isdecimal() and len(label) < 4 and int(label) not in {0, *taken}
        return int(label) if is_number else order_lines.first_free(taken)
