"""Station rules as arcs between the advertisers and the time that they want."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from allocation.intervals import Interval, total
from allocation.paper.valuation import Valuation

MOST_GATED = 100_000
"""Beyond this many wanted intervals under rules, only each day's total is limited: a looser bound."""


@dataclass(frozen=True)
class Gate:
    """A way in to `wanted`. `entries` holds, for each advertiser by position, the most that it can draw."""

    wanted: Sequence[Interval]
    entries: dict[int, int]
    capacity: int


def gates(valuations: Sequence[Valuation]) -> list[Gate]:
    """One for each advertiser that no rule limits within a break; the others share gates break by break."""
    ruled = {who for who, v in enumerate(valuations) if v.whole or v.category}
    if sum(len(valuations[who].wanted) for who in ruled) > MOST_GATED:
        ruled = set()
    ways = []
    shared: dict[tuple[str | None, tuple[Interval, ...]], dict[int, int]] = defaultdict(dict)
    known: dict[Hashable, list[tuple[tuple[Interval, ...], int]]] = {}  # many ask alike
    for who, valuation in enumerate(valuations):
        if who in ruled:
            asks = tuple(valuation.wanted), valuation.whole, valuation.min_length, valuation.per_break
            for parts, most in known.get(asks) or known.setdefault(asks, list(_by_break(valuation))):
                shared[valuation.category, parts][who] = most
        else:
            ways.append(Gate(valuation.wanted, {who: valuation.usable}, valuation.usable))
    for (category, parts), entries in shared.items():
        together = _largest_firm(entries, valuations) if category else sum(entries.values())
        ways.append(Gate(parts, entries, min(together, total(parts))))
    return ways


def _by_break(valuation: Valuation) -> Iterator[tuple[tuple[Interval, ...], int]]:
    """Its wanted time in each break, with the most seconds that it may air there."""
    least = valuation.min_length
    for _, group in groupby(valuation.wanted, lambda part: valuation.break_of(part[0])):
        parts = tuple(group)
        if valuation.whole:
            spots = sum((end - start) // least for start, end in parts)
            yield parts, least * min(spots, valuation.per_break or spots)
        else:
            yield parts, total(parts)


def _largest_firm(entries: dict[int, int], valuations: Sequence[Valuation]) -> int:
    """Of competitors only one firm is heard, so together they draw no more than the largest could."""
    draws: dict[str, int] = defaultdict(int)
    for who, most in entries.items():
        draws[valuations[who].firm] += most
    return max(draws.values())
