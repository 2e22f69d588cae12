"""The last pass: no second stays unsold that somebody could use."""

import heapq
from collections.abc import Sequence

from allocation.intervals import merge, subtract, total
from allocation.valuation import Pieces, Valuation


def hand_out_leftovers(valuations: Sequence[Valuation], pieces: Pieces) -> Pieces:
    """The poorest takes one free gap, as a new slot or to lengthen one, until nobody can."""
    pieces = pieces.copy()
    wanted = (window for valuation in valuations for window in valuation.wanted)
    free = subtract(wanted, (slot for piece in pieces for slot in piece))
    queue = sorted((total(piece), owner) for owner, piece in enumerate(pieces))
    while queue and free:
        _, owner = heapq.heappop(queue)
        own = set(pieces[owner])
        taken = next((part for part in valuations[owner].parts([*own, *free]) if part not in own), None)
        if taken:
            pieces[owner] = merge([*own, taken])
            free = subtract(free, [taken])
            heapq.heappush(queue, (total(pieces[owner]), owner))
    return pieces
