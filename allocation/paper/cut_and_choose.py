"""Algorithm 2 of "Towards More Expressive Cake Cutting": no envy between two advertisers.

Each marks a fair pair. The one whose point is earlier takes its left side, and the other its right side.
Here neither is envious then, so the time between the two points stays unsold:

>>> from allocation import Advertiser
>>> bakery = Valuation(Advertiser("bakery", [(0, 60)], min_length=10), offered=[(0, 100)])
>>> garage = Valuation(Advertiser("garage", [(0, 100)], min_length=10), offered=[(0, 100)])
>>> cut_and_choose([bakery, garage])
[[(0, 30)], [(50, 100)]]
"""

from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import accumulate
from typing import NamedTuple

from allocation.intervals import Interval
from allocation.paper.valuation import Pieces, Valuation
from allocation.problem.day import InvalidProblem


class FairPair(NamedTuple):
    point: int
    left: list[Interval]
    right: list[Interval]


def fair_pair(valuation: Valuation) -> FairPair:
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

    Two sides of equal worth, each at least half the usable time less one minimum length.
    """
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


def cut_and_choose(valuations: Sequence[Valuation]) -> Pieces:
    if len(valuations) != 2:
        raise InvalidProblem(
            f"This method needs exactly two advertisers with usable time, not {len(valuations)}."
        )
    pairs = [fair_pair(valuation) for valuation in valuations]
    early, late = (0, 1) if pairs[0].point <= pairs[1].point else (1, 0)
    held = {early: pairs[early].left, late: pairs[late].right}
    envious = [i for i in (0, 1) if valuations[i].value(held[1 - i]) > valuations[i].value(held[i])]
    if len(envious) == 2:
        held = {0: held[1], 1: held[0]}
    elif envious:
        chooser, cutter = envious[0], 1 - envious[0]
        halves = pairs[cutter].left, pairs[cutter].right
        held[cutter], held[chooser] = sorted(halves, key=valuations[chooser].value)
    return [valuation.parts(held[i]) for i, valuation in enumerate(valuations)]
