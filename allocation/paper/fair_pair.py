"""Definition 7 of "Towards More Expressive Cake Cutting": a cut, with its sides trimmed to equal worth.

The paper calls this a fair filtering-point pair.
The case analysis in the paper's section 4.2 misses short windows and odd totals, so the pair is built
directly. A side whose usable intervals are L₁ ≥ L₂ ≥ … can be trimmed to any total from kλ to L₁+…+Lₖ;
the cut chosen is one with the largest total that both sides can be trimmed to.

Half of these 45 seconds would end in a useless crumb of the second window, so each side keeps 20:

>>> from allocation import Advertiser
>>> bakery = Advertiser("bakery", [(0, 20), (50, 75)], min_length=15)
>>> fair_pair(Valuation(bakery, offered=[(0, 100)]))
FairPair(point=20, left=[(0, 20)], right=[(50, 70)])
"""

from heapq import heappop, heappush
from itertools import accumulate
from typing import NamedTuple

from allocation.intervals import Interval
from allocation.paper.valuation import Valuation


class FairPair(NamedTuple):
    point: int
    left: list[Interval]
    right: list[Interval]


def fair_pair(valuation: Valuation) -> FairPair:
    """Two sides of equal worth, each at least half the usable time less one minimum length."""
    least = valuation.min_length

    def sides(left_until: int, right_from: int) -> tuple[list[Interval], list[Interval]]:
        left, right = valuation.parts([(0, left_until)]), valuation.parts([(right_from, valuation.ends[-1])])
        return _longest_first(left), _longest_first(right)

    # No cut from `first` to `last` does better than giving that stretch to both sides. So halve the most
    # promising stretch until it is a single cut.
    stretches = [(0, 0, valuation.ends[-1])]
    while True:
        _, first, last = heappop(stretches)
        if first == last:
            break
        middle = (first + last) // 2
        for since, until in (first, middle), (middle + 1, last):
            heappush(stretches, (-_common_total(*sides(until, since), least), since, until))
    left, right = sides(first, first)
    worth = _common_total(left, right, least)
    return FairPair(first, valuation.trimmed(left, worth), valuation.trimmed(right, worth))


def _longest_first(parts: list[Interval]) -> list[Interval]:
    return sorted(parts, key=lambda part: part[0] - part[1])


def _common_total(left: list[Interval], right: list[Interval], least: int) -> int:
    """The largest total that both sides can be trimmed to."""
    lefts, rights = ([0, *accumulate(end - start for start, end in side)] for side in (left, right))
    worth = min(lefts[-1], rights[-1])
    while True:
        # No more than worth // least intervals fit in `worth`, and the longest ones reach furthest.
        reach = min(sums[min(worth // least, len(sums) - 1)] for sums in (lefts, rights))
        if reach >= worth:
            return worth
        worth = reach
