"""A rival: whoever has least takes one shortest slot, where the fewest others want it, until none fits."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from heapq import heapify, heappop, heappush
from itertools import accumulate

from allocation.intervals import Interval
from allocation.valuation import Pieces, Valuation


def greedy(wants: Sequence[Valuation], offered: Sequence[Interval]) -> Pieces:
    demand, free = _demand(wants), list(offered)
    pieces: Pieces = [[] for _ in wants]
    queue = [(0, want.usable, owner) for owner, want in enumerate(wants)]
    heapify(queue)
    while queue:
        airtime, usable, owner = heappop(queue)
        want = wants[owner]
        if place := min(_places(want, free), key=lambda place: demand[place[0]], default=None):
            start, gap = place
            end = start + want.min_length
            before, after = free[gap]
            free[gap : gap + 1] = [(a, b) for a, b in ((before, start), (end, after)) if a < b]
            pieces[owner].append((start, end))
            heappush(queue, (airtime + want.min_length, usable, owner))
    return pieces


def _places(want: Valuation, free: list[Interval]) -> Iterator[tuple[int, int]]:
    """Where its next slot could start, each with the index of its gap. Rules of placement belong here."""
    for opens, closes in want.wanted:
        gap = bisect_right(free, opens, key=lambda interval: interval[1])
        while gap < len(free) and free[gap][0] < closes:
            start = max(opens, free[gap][0])
            if start + want.min_length <= min(closes, free[gap][1]):
                yield start, gap
            gap += 1


def _demand(wants: Sequence[Valuation]) -> list[float]:
    """How contested each second is, when everyone spreads one vote over its wanted time."""
    change = [0.0] * (max((want.ends[-1] for want in wants), default=0) + 1)
    for want in wants:
        for start, end in want.wanted:
            change[start] += 1 / want.usable
            change[end] -= 1 / want.usable
    return list(accumulate(change))
