"""Prices that move each owner's spots round its breaks from day to day, and keep the breaks level.

An owner's *even part* of each break that it wants is the same, but less where the break is sold out to those
who have nowhere else to go. Its *surplus* in a stretch of breaks is how many more spots it has had there
than its even part. The search lowers the sum of the squared surpluses of all stretches, so it serves any
station's dayparts.

But for a constant, that sum has the term d(d − 1) for each pair of spots, where d is the distance between
their *phases*: how far each lies through the owner's even parts, from 0 to 1. Here the pairs with earlier
days' spots become each option's `staleness`. `placing` adds the pairs within the day.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from allocation.paper.valuation import Valuation
from allocation.search.spots.board import Board, Records
from allocation.search.spots.tuning import EVENNESS

Amounts = NDArray[np.float64]


def ask_for(board: Board, valuations: Sequence[Valuation]) -> None:
    """Call it once the number of each owner's spots is settled."""
    owners, options, bins = board.owners, board.options, board.bins
    places = options[board.takers]
    places = places[places["is_approved"] == 0]
    seconds, room = owners["spots"] * owners["length"], bins["end"] - bins["start"]
    parts = _even_parts(places, seconds, room)
    bins["usual_room"] = room - np.bincount(places["bin"], parts * seconds[places["owner"]], len(bins))
    bins["level_weight"] = EVENNESS.level * (max(1, owners["spots"].sum()) / max(1, seconds.sum())) ** 2
    owners["rotation_weight"] = np.where(
        owners["spots"] <= EVENNESS.most_rotated, EVENNESS.stretch_surplus, 0
    )

    # Every owner's wanted breaks in one row, as `nth_break` counts them.
    ends = owners["breaks"].cumsum()
    by_break = np.bincount(places["nth_break"], parts, ends[-1]).astype(float)
    phases, staleness = np.zeros(ends[-1]), np.zeros(ends[-1])
    for valuation, owner, end in zip(valuations, owners, ends, strict=True):
        own = slice(end - owner["breaks"], end)
        phases[own] = by_break[own].cumsum() - by_break[own] / 2
        if valuation.advertiser.heard and owner["spots"]:
            surplus = _surplus(valuation, by_break[own])
            in_stretches = owner["rotation_weight"] * _pairs(surplus, phases[own])
            staleness[own] = EVENNESS.break_surplus * surplus + in_stretches
    options["phase"], options["staleness"] = phases[options["nth_break"]], staleness[options["nth_break"]]


def _even_parts(places: Records, seconds: NDArray[np.int64], room: NDArray[np.int64]) -> Amounts:
    """Each owner's add up to 1. A bin that they would overfill is made less likely, until they all fit."""
    who, where = places["owner"].copy(), places["bin"].copy()
    likely, parts = np.ones(len(room)), np.zeros(len(places))
    for _ in range(EVENNESS.fitting_rounds):
        parts = likely[where] / np.bincount(who, likely[where])[who]
        load = np.bincount(where, parts * seconds[who], len(room))
        if (load <= room).all():
            break
        likely = np.minimum(1, likely * room / np.maximum(load, 1))
    return parts


def _surplus(valuation: Valuation, parts: Amounts) -> Amounts:
    """For each break that it wants. Spots at times that it no longer asks for do not count."""
    wanted = {valuation.break_of(start): 0 for start, _ in valuation.wanted}
    for second, spots in valuation.advertiser.heard:
        if (where := valuation.break_of(second)) in wanted and second < valuation.offered[where][1]:
            wanted[where] += spots
    counts = np.array(list(wanted.values()), float)
    counts = np.maximum(counts, counts.sum() * parts - EVENNESS.most_lacking)
    return np.asarray(counts - counts.sum() * parts)


def _pairs(surplus: Amounts, phases: Amounts) -> Amounts:
    """For each break, the sum of the terms that a spot there makes with the surplus of every break."""
    moments = surplus * phases
    squares = moments @ phases - 2 * phases * moments.sum()  # the surpluses add up to zero
    distances = 2 * (phases * surplus.cumsum() - moments.cumsum()) + moments.sum()
    return np.asarray(squares - distances)
