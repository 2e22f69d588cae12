"""The `best` method."""

import heapq
from collections.abc import Sequence

from allocation.intervals import merge, subtract, total
from allocation.moving_knife import moving_knife
from allocation.valuation import Pieces, Valuation


def best(valuations: Sequence[Valuation], seed: int) -> Pieces:
    """Poorest first; if that misses a floor, poorest first on top of Algorithm 1."""
    pieces = _fill(valuations, [[] for _ in valuations])
    if any(total(p) < v.floor(len(valuations)) for p, v in zip(pieces, valuations, strict=True)):
        return _fill(valuations, moving_knife(valuations))
    return pieces


def _fill(valuations: Sequence[Valuation], pieces: Pieces) -> Pieces:
    free = subtract((w for v in valuations for w in v.wanted), (s for p in pieces for s in p))
    queue = sorted((total(pieces[i]), v.usable, i) for i, v in enumerate(valuations))
    while queue:
        airtime, usable, i = heapq.heappop(queue)
        if room := valuations[i].parts(free):
            least = valuations[i].min_length
            slot = (room[0][0], room[0][0] + least)
            pieces[i].append(slot)
            free = subtract(free, [slot])
            heapq.heappush(queue, (airtime + least, usable, i))
    return [merge(piece) for piece in pieces]
