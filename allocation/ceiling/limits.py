"""Station rules as arcs between the advertisers and the time that they want."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from allocation.intervals import Interval, total
from allocation.paper.valuation import Valuation

MOST_GATED = 100_000
"""Beyond this many wanted intervals under rules, only each day's total is limited: a looser bound."""


@dataclass
class Gate:
    """A way in to `wanted`. `entries` holds, for each advertiser by position, the most that it can draw."""

    wanted: Sequence[Interval]
    exclusive: bool = False
    entries: dict[int, int] = field(default_factory=dict)

    @property
    def capacity(self) -> int:
        """Of competitors only one is heard, so together they draw no more than the largest could."""
        draws = self.entries.values()
        return max(draws) if self.exclusive else min(sum(draws), total(self.wanted))


def gates(valuations: Sequence[Valuation]) -> list[Gate]:
    """One for each advertiser that no rule limits within a break; the others share gates break by break."""
    ruled = {owner for owner, v in enumerate(valuations) if v.whole or v.category}
    if sum(len(valuations[owner].wanted) for owner in ruled) > MOST_GATED:
        ruled = set()
    own = []
    shared: dict[tuple[str | None, tuple[Interval, ...]], dict[int, int]] = defaultdict(dict)
    for owner, valuation in enumerate(valuations):
        if owner in ruled:
            for parts, most in _by_break(valuation):
                shared[valuation.category, parts][owner] = most
        else:
            own.append(Gate(valuation.wanted, entries={owner: valuation.usable}))
    return own + [Gate(parts, bool(category), entries) for (category, parts), entries in shared.items()]


def most_airtime(valuation: Valuation) -> int:
    """What it would get if it were alone."""
    return min(valuation.usable, valuation.cap or valuation.usable)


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
