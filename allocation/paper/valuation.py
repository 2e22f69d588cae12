"""Definition 1 of "Towards More Expressive Cake Cutting", with the station's rules on top.

A valuation is piecewise uniform with a minimum length (PUML). In the example of the paper's section 2.3,
a piece holds 10 and 20 wanted seconds, and only the 20 are long enough to count:

>>> bakery = Valuation(Advertiser("bakery", [(0, 20), (50, 80)], min_length=20), offered=[(0, 100)])
>>> bakery.parts([(10, 30), (40, 70)])
[(50, 70)]
>>> bakery.value([(10, 30), (40, 70)]) / bakery.usable
0.4
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from math import expm1
from typing import NamedTuple

from allocation.intervals import Interval, intersect
from allocation.problem.day import Advertiser, Problem

Pieces = list[list[Interval]]
"""What a method returns: the slots of each valuation it was given, in the same order."""


class Target(NamedTuple):
    """What airtime is worth to an advertiser on a day that keeps balances.

    Every second is worth something, and the further the advertiser is behind, the more.
    """

    seconds: float
    """The airtime that would bring its balance to zero."""
    price: float
    """What one more second is then worth: as much as it would add to the logarithm of its fair share."""
    give: float
    """So many seconds short of the target, a second is worth e times its price."""

    def worth(self, airtime: float) -> float:
        """Zero at the target."""
        return -self.price * self.give * expm1((self.seconds - airtime) / self.give)


class Valuation:
    """What time is worth to one advertiser, in seconds. Dividing by `usable` gives the paper's V.

    `cap` is the most airtime that it can take in the day. Only `most_airtime`, `value` and `floor` heed it.
    """

    def __init__(self, advertiser: Advertiser, offered: Sequence[Interval]) -> None:
        self.advertiser = advertiser
        self.name = advertiser.name
        self.min_length = advertiser.min_length
        self.whole = advertiser.whole_spots
        self.separation = advertiser.separation
        self.per_break = 1 if self.separation else advertiser.max_per_break
        self.cap = advertiser.max_total
        if self.whole and self.cap:
            self.cap -= self.cap % self.min_length
        self.firm = advertiser.firm
        self.weight: int | Fraction = advertiser.weight
        """A fraction only for one of an owner's several campaigns."""
        self.category = advertiser.category
        self.offered = offered
        self.wanted = self._long_enough(intersect(advertiser.windows, offered))
        self.ends = [end for _, end in self.wanted]
        self.usable = self._worth(self.wanted)
        self.promised = min(advertiser.promised, self.usable)
        self.target: Target | None = None
        """On a day that keeps balances."""

    @property
    def must_be_heard(self) -> bool:
        """One who is due less than a slot may have to wait its turn."""
        return not self.target or self.target.seconds >= self.min_length

    @property
    def most_airtime(self) -> int:
        """What it would get if it were alone."""
        return min(self.usable, self.cap or self.usable)

    @property
    def plain(self) -> bool:
        """Whether it has no station rule. Its history, such as `previous` or `balance`, is not a rule."""
        return self.guaranteed and not self.whole and not self.cap

    @property
    def guaranteed(self) -> bool:
        """Whether Theorem 3 covers it. If it does not cover everyone, the floors are only targets."""
        own = self.advertiser
        return self.weight == 1 and not any(
            (own.category, own.pinned, own.promised, own.separation, own.owner)
        )

    def break_of(self, time: int) -> int:
        """The index of the break that holds the second `time`."""
        return bisect_right(self.offered, (time + 1,)) - 1

    def parts(self, piece: Iterable[Interval]) -> list[Interval]:
        """The parts of `piece` that are wanted, and long enough for a slot."""
        return self._long_enough(intersect(self.wanted, piece))

    def parts_within(self, start: int, end: int) -> list[Interval]:
        """The `parts` of one interval, without a walk through all the wanted time."""
        near = self.wanted[bisect_right(self.ends, start) : bisect_right(self.ends, end) + 1]
        return self._long_enough([(max(start, opens), min(end, closes)) for opens, closes in near])

    def value(self, piece: Iterable[Interval]) -> int:
        return min(self._worth(self.parts(piece)), self.cap or self.usable)

    def takings(self, parts: Iterable[Interval]) -> Iterator[Interval]:
        """What it can use of each of its `parts`: all, or as many whole spots as its limits allow."""
        if not self.whole:
            yield from parts
            return
        if self.separation:
            yield from self._kept_apart(parts)
            return
        taken: Counter[int] = Counter()
        for start, end in parts:
            spots = (end - start) // self.min_length
            if self.per_break:
                index = self.break_of(start)
                spots = min(spots, self.per_break - taken[index])
                taken[index] += spots
            if spots:
                yield start, start + spots * self.min_length

    def trimmed(self, parts: Sequence[Interval], seconds: int) -> list[Interval]:
        """The first `parts`, cut down to `seconds` in all and put in order of time.

        As many as possible are kept, at the minimum length. The seconds left over lengthen them in turn.
        """
        least = self.min_length
        kept = parts[: seconds // least]
        spare = seconds - least * len(kept)
        trimmed = []
        for start, end in kept:
            extra = min(spare, end - start - least)
            trimmed.append((start, start + least + extra))
            spare -= extra
        return sorted(trimmed)

    def parts_after(self, time: int) -> Iterator[Interval]:
        for index in range(bisect_right(self.ends, time), len(self.wanted)):
            start, end = self.wanted[index]
            if end - time >= self.min_length:
                yield max(start, time), end

    def value_after(self, time: int) -> int:
        """The value of everything from `time` on, walking through no more than one break."""
        first = bisect_right(self.ends, time)
        if first == len(self.ends):
            return 0
        start, end = self.wanted[first]
        if self.per_break:
            stop = bisect_right(self.ends, self.offered[self.break_of(start)][1])
            near = self._worth([(max(start, time), end), *self.wanted[first + 1 : stop]])
        else:
            stop, near = first + 1, end - (time if time > start else start)
            if self.whole or near < self.min_length:
                near -= near % self.min_length
        return near + self.usable - self._running[stop - 1]

    def floor(self, shares: int | Fraction, after: int = 0) -> int:
        """Theorem 3's guarantee, rounded up, when the time from `after` on is divided into `shares`."""
        spare = self.value_after(after) - 2 * (shares - 1) * self.min_length
        floor = -(-spare * self.weight // shares) if spare > 0 else 0
        if self.target and isinstance(self.weight, Fraction):
            floor -= floor % self.min_length  # or else every campaign would win a slot
        return min(floor, self.cap - self.cap % self.min_length) if self.cap else floor

    @cached_property
    def _running(self) -> list[int]:
        """The value of `wanted` up to and including each of its intervals."""
        taken = dict(self.takings(self.wanted))
        return list(accumulate(taken.get(start, start) - start for start, _ in self.wanted))

    def _kept_apart(self, parts: Iterable[Interval]) -> Iterator[Interval]:
        """One spot in each break that comes late enough after the last. No other choice gives more."""
        free_from = 0
        for start, end in parts:
            opens = self.offered[self.break_of(start)][0]
            if opens >= free_from and end - start >= self.min_length:
                yield start, start + self.min_length
                free_from = opens + self.separation

    def _worth(self, parts: Iterable[Interval]) -> int:
        return sum(end - start for start, end in self.takings(parts))

    def _long_enough(self, intervals: list[Interval]) -> list[Interval]:
        return [(start, end) for start, end in intervals if end - start >= self.min_length]


def valuations(problem: Problem) -> list[Valuation]:
    """One for each advertiser that has wanted time and is no filler. The others take no part."""
    offered = problem.offered
    everyone = (Valuation(advertiser, offered) for advertiser in problem.advertisers if not advertiser.filler)
    sharing = [valuation for valuation in everyone if valuation.usable]
    campaigns = Counter(valuation.firm for valuation in sharing)
    for valuation in sharing:
        if campaigns[valuation.firm] > 1:
            valuation.weight = Fraction(valuation.weight, campaigns[valuation.firm])
    return sharing
