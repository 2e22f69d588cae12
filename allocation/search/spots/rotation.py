"""Prices that move each owner's spots round its breaks from day to day, and keep the breaks level.

An owner's *surplus* in a stretch of its breaks is how many more spots it has had there than its even part.
The search lowers the sum of the squared surpluses of all stretches, so it serves any station's dayparts. But
for a constant, that sum has a term for each pair of spots: d(d − 1) + 1/6, where d is the distance between
them as a part of the owner's breaks. Here the pairs with earlier days' spots become each option's
`staleness`. `placing` adds the pairs within the day.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from allocation.paper.valuation import Valuation
from allocation.search.spots.board import Board

STRETCH, BREAK = 3.0, 0.15
"""What a surplus counts in stretches and in single breaks, beside an owner's whole `spacing`."""
LEVEL = 0.05
"""What it counts if a break is one spot fuller or emptier than its owners' even parts would make it."""
FEW = 12
"""An owner with more spots in the day is heard in every stretch anyway."""
MOST_SURPLUS = 4
"""In one break. So an order that is given new times does not crowd into them to catch up."""


def ask_for(board: Board, valuations: Sequence[Valuation]) -> None:
    """Call it once the number of each owner's spots is settled."""
    owners, options = board.owners, board.options
    first_breaks = owners["breaks"].cumsum() - owners["breaks"]
    staleness = np.zeros(owners["breaks"].sum())
    for valuation, first, spots in zip(valuations, first_breaks, owners["spots"], strict=True):
        if valuation.advertiser.heard and spots:
            surplus = _surplus(valuation)
            in_stretches = STRETCH * _in_stretches(surplus) if spots <= FEW else 0
            staleness[first : first + len(surplus)] = BREAK * surplus + in_stretches
    options["staleness"] = staleness[np.minimum(options["nth_break"], len(staleness) - 1)]
    owners["rotation_weight"] = STRETCH * (owners["spots"] <= FEW)

    places = options[board.takers]
    places = places[places["is_approved"] == 0]
    seconds = owners["spots"] * owners["length"]
    even_parts = seconds / np.maximum(np.bincount(places["owner"], minlength=len(owners)), 1)
    usual = np.bincount(places["bin"], even_parts[places["owner"]], len(board.bins))
    board.bins["usual_room"] = board.bins["end"] - board.bins["start"] - usual
    board.bins["level_weight"] = LEVEL * (max(1, owners["spots"].sum()) / max(1, seconds.sum())) ** 2


def _surplus(valuation: Valuation) -> NDArray[np.float64]:
    """For each break that it wants. Spots at times that it no longer asks for do not count."""
    wanted = {valuation.break_of(start): 0 for start, _ in valuation.wanted}
    for second, spots in valuation.advertiser.heard:
        if (where := valuation.break_of(second)) in wanted and second < valuation.offered[where][1]:
            wanted[where] += spots
    counts = np.array(list(wanted.values()), float)
    counts = np.maximum(counts, np.median(counts) - MOST_SURPLUS)
    return np.asarray(counts - counts.mean())


def _in_stretches(surplus: NDArray[np.float64]) -> NDArray[np.float64]:
    """For each break, the sum of the terms that a spot there makes with the surplus of every break."""
    apart = np.abs(np.arange(1 - len(surplus), len(surplus))) / len(surplus)
    return np.convolve(surplus, apart * (apart - 1) + 1 / 6, "valid")
