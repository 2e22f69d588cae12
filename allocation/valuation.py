"""The paper's valuations: piecewise uniform with a minimum length (PUML), counted in seconds."""

from bisect import bisect_right
from collections.abc import Iterable
from itertools import accumulate

from allocation.intervals import Interval, intersect, total
from allocation.problem import Advertiser, Problem

Pieces = list[list[Interval]]
"""What a method returns: the slots of each valuation it was given, in the same order."""


class Valuation:
    """What time is worth to one advertiser. Dividing by `usable` gives the paper's V."""

    def __init__(self, advertiser: Advertiser, offered: Iterable[Interval]) -> None:
        self.name = advertiser.name
        self.min_length = advertiser.min_length
        self.wanted = self._long_enough(intersect(advertiser.windows, offered))
        self.ends = [end for _, end in self.wanted]
        self._running = list(accumulate(end - start for start, end in self.wanted))
        self.usable = total(self.wanted)

    def parts(self, piece: Iterable[Interval]) -> list[Interval]:
        """The parts of `piece` that are worth something."""
        return self._long_enough(intersect(self.wanted, piece))

    def value(self, piece: Iterable[Interval]) -> int:
        return total(self.parts(piece))

    def value_after(self, time: int) -> int:
        """The value of everything from `time` on, without walking through it."""
        index = bisect_right(self.ends, time)
        if index == len(self.ends):
            return 0
        start, end = self.wanted[index]
        first = end - (time if time > start else start)
        return self.usable - self._running[index] + (first if first >= self.min_length else 0)

    def window_at(self, time: int) -> Interval | None:
        """The wanted interval that holds the second `time`."""
        index = bisect_right(self.ends, time)
        return self.wanted[index] if index < len(self.ends) and self.wanted[index][0] <= time else None

    def floor(self, among: int, after: int = 0) -> int:
        """Theorem 3's guarantee, rounded up, when `among` advertisers share the time from `after` on."""
        spare = self.value_after(after) - 2 * (among - 1) * self.min_length
        return -(-spare // among) if spare > 0 else 0

    def _long_enough(self, intervals: list[Interval]) -> list[Interval]:
        return [(start, end) for start, end in intervals if end - start >= self.min_length]


def valuations(problem: Problem) -> list[Valuation]:
    """One for each advertiser that has wanted time; the others take no part in the division."""
    everyone = (Valuation(advertiser, problem.offered) for advertiser in problem.advertisers)
    return [valuation for valuation in everyone if valuation.usable]
