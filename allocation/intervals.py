"""Sets of whole seconds, written as half-open intervals. Input may come in any order and overlap."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from operator import itemgetter

__all__ = [
    "Interval",
    "intersect",
    "intersect_merged",
    "merge",
    "overlapping",
    "span_at",
    "subtract",
    "total",
]

Interval = tuple[int, int]


def merge(intervals: Iterable[Interval]) -> list[Interval]:
    """The same seconds in order, with intervals that touch or overlap joined and empty ones dropped."""
    merged: list[Interval] = []
    for start, end in sorted(intervals):
        if start >= end:
            continue
        if not merged or start > merged[-1][1]:
            merged.append((start, end))
        elif end > merged[-1][1]:
            merged[-1] = (merged[-1][0], end)
    return merged


def intersect(a: Iterable[Interval], b: Iterable[Interval]) -> list[Interval]:
    """The seconds in both."""
    return intersect_merged(merge(a), merge(b))


def intersect_merged(a: Sequence[Interval], b: Sequence[Interval]) -> list[Interval]:
    """`intersect` for two results of `merge`. It searches the longer, and does not walk through it."""
    few, many = (a, b) if len(a) < len(b) else (b, a)
    common: list[Interval] = []
    for start, end in few:
        first = bisect_left(many, (start,))
        if first and many[first - 1][1] > start:
            first -= 1
        if run := list(many[first : bisect_left(many, (end,), first)]):
            if run[0][0] < start:
                run[0] = (start, run[0][1])
            if run[-1][1] > end:
                run[-1] = (run[-1][0], end)
            common += run
    return common


def overlapping(spans: Sequence[Interval], start: int, end: int) -> slice:
    """Those of some ordered, separate spans that share a second with this one."""
    return slice(bisect_right(spans, start, key=itemgetter(1)), bisect_left(spans, end, key=itemgetter(0)))


def span_at(spans: Sequence[Interval], second: int) -> Interval | None:
    """The one of some ordered, separate spans that holds this second."""
    begun = bisect_right(spans, second, key=itemgetter(0))
    return spans[begun - 1] if begun and second < spans[begun - 1][1] else None


def subtract(a: Iterable[Interval], b: Iterable[Interval]) -> list[Interval]:
    """The seconds in `a` but not in `b`."""
    kept = merge(a)
    if not kept:
        return []
    edges = [kept[0][0], *(edge for cut in intersect_merged(kept, merge(b)) for edge in cut), kept[-1][1]]
    return intersect(kept, zip(edges[::2], edges[1::2], strict=True))


def total(intervals: Iterable[Interval]) -> int:
    """How many seconds are covered, counting each once."""
    return sum(end - start for start, end in merge(intervals))
