"""A rival: whoever has least takes one shortest slot, where the fewest others want it, until none fits."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from heapq import heapify, heappop, heappush
from itertools import accumulate
from math import inf

from allocation.intervals import Interval
from allocation.paper.valuation import Pieces, Valuation


class _Breaks:
    """Who is heard in each break, for the rules that limit it."""

    def __init__(self) -> None:
        self._spots: Counter[tuple[str, int]] = Counter()
        self._claimed: dict[tuple[str | None, int], str] = {}

    def admit(self, want: Valuation, start: int) -> bool:
        if not want.per_break and not want.category:
            return True
        index = want.break_of(start)
        holder = self._claimed.get((want.category, index), want.name)
        return holder == want.name and self._spots[want.name, index] < (want.per_break or inf)

    def record(self, want: Valuation, start: int) -> None:
        index = want.break_of(start)
        self._spots[want.name, index] += 1
        if want.category:
            self._claimed[want.category, index] = want.name


def greedy(wants: Sequence[Valuation], offered: Sequence[Interval]) -> Pieces:
    demand, free, breaks = _demand(wants), list(offered), _Breaks()
    pieces: Pieces = [[] for _ in wants]
    queue = [(0.0, want.usable, owner) for owner, want in enumerate(wants)]
    heapify(queue)
    while queue:
        _, usable, owner = heappop(queue)
        want = wants[owner]
        airtime = (len(pieces[owner]) + 1) * want.min_length
        places = (place for place in _places(want, free) if breaks.admit(want, place[0]))
        if airtime <= (want.cap or inf) and (
            place := min(places, key=lambda place: demand[place[0]], default=None)
        ):
            start, gap = place
            end = start + want.min_length
            before, after = free[gap]
            free[gap : gap + 1] = [(a, b) for a, b in ((before, start), (end, after)) if a < b]
            pieces[owner].append((start, end))
            breaks.record(want, start)
            heappush(queue, (airtime / float(want.weight), usable, owner))
    return pieces


def _places(want: Valuation, free: list[Interval]) -> Iterator[tuple[int, int]]:
    """Where its next slot would fit, each with the index of its gap."""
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
