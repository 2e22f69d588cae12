"""Sets of whole seconds, written as half-open intervals. Input may come in any order and overlap."""

from collections.abc import Iterable

__all__ = ["Interval", "intersect", "merge", "subtract", "total"]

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
    left, right = merge(a), merge(b)
    common = []
    i = j = 0
    while i < len(left) and j < len(right):
        start, end = max(left[i][0], right[j][0]), min(left[i][1], right[j][1])
        if start < end:
            common.append((start, end))
        if left[i][1] < right[j][1]:
            i += 1
        else:
            j += 1
    return common


def subtract(a: Iterable[Interval], b: Iterable[Interval]) -> list[Interval]:
    """The seconds in `a` but not in `b`."""
    kept = merge(a)
    if not kept:
        return []
    edges = [kept[0][0], *(edge for cut in intersect(kept, b) for edge in cut), kept[-1][1]]
    return intersect(kept, zip(edges[::2], edges[1::2], strict=True))


def total(intervals: Iterable[Interval]) -> int:
    """How many seconds are covered, counting each once."""
    return sum(end - start for start, end in merge(intervals))
