"""Fair filtering-point pairs (Definition 7): a cut, and two sides of it trimmed to equal worth.

The case analysis in the paper's section 4.2 misses short windows and odd totals, so the pair is built
directly. A side whose usable intervals are L₁ ≥ L₂ ≥ … can be trimmed to any total from kλ to L₁+…+Lₖ;
the cut chosen is one with the largest total that both sides can be trimmed to.
"""

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from allocation.intervals import Interval
from allocation.valuation import Valuation


class FairPair(NamedTuple):
    point: int
    left: list[Interval]
    right: list[Interval]


def fair_pair(valuation: Valuation) -> FairPair:
    """Two sides of equal worth, each at least half the usable time less one minimum length."""
    least = valuation.min_length

    def sides(point: int) -> tuple[list[Interval], list[Interval]]:
        left, right = valuation.parts([(0, point)]), valuation.parts([(point, valuation.ends[-1])])
        return _longest_first(left), _longest_first(right)

    point = max(_cuts_near_centre(valuation), key=lambda cut: _common_total(*sides(cut), least))
    left, right = sides(point)
    worth = _common_total(left, right, least)
    return FairPair(point, _trim(left, worth, least), _trim(right, worth, least))


def _cuts_near_centre(valuation: Valuation) -> Iterator[int]:
    """Every cut that leaves at least D/2 − λ of wanted time on each side; no other can be fair."""
    lowest = valuation.usable // 2 - valuation.min_length
    highest = valuation.usable - lowest
    passed = 0
    for start, end in valuation.wanted:
        yield from range(max(start, start + lowest - passed), min(end, start + highest - passed) + 1)
        passed += end - start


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


def _trim(side: list[Interval], worth: int, least: int) -> list[Interval]:
    kept = side[: worth // least]
    spare = worth - least * len(kept)
    trimmed = []
    for start, end in kept:
        extra = min(spare, end - start - least)
        trimmed.append((start, start + least + extra))
        spare -= extra
    return sorted(trimmed)
