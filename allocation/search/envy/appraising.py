"""What one owner's slots would be worth to every other advertiser, worked out for all of them at once."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache, reduce
from itertools import groupby, starmap

import numpy as np
from numpy.typing import NDArray

from allocation.intervals import Interval
from allocation.paper.valuation import Valuation

Seconds = NDArray[np.int32]
Appraiser = Callable[[int, list[Interval]], Seconds]

MOST_WORTH = np.iinfo(np.int32).max

BLOCK = 256
"""Windows are looked up by blocks of this many seconds."""

CACHED_NUMBERS = 4_000_000

MANY_SLOTS = 32
"""From this many on, an owner's slots are valued by what has changed since the last time."""


def appraiser(valuations: Sequence[Valuation]) -> Appraiser:
    """A function from an owner and its airtime to the seconds that each would need so as not to envy it."""
    worth_of_slot = _slot_appraiser(valuations)
    if any(v.per_break for v in valuations):
        add_up = _adder_by_break(worth_of_slot, valuations)
    else:
        add_up = _adder(worth_of_slot, len(valuations))
    if all(v.plain for v in valuations):
        return add_up
    caps = np.array([v.most_airtime for v in valuations], np.int32)
    share_for_share = _scaler(valuations)
    return lambda owner, piece: share_for_share(owner, np.minimum(add_up(owner, piece), caps))


def _scaler(valuations: Sequence[Valuation]) -> Callable[[int, Seconds], Seconds]:
    """A function that multiplies a worth by each one's weight over an owner's, exactly, and rounds it up."""
    numerators = np.array([v.weight.numerator for v in valuations], np.int32)
    denominators = np.array([v.weight.denominator for v in valuations], np.int64)

    def by_whole_weights(owner: int, worth: Seconds) -> Seconds:
        scaled: Seconds = -(-worth * numerators // numerators[owner])
        return scaled

    def by_fractions(owner: int, worth: Seconds) -> Seconds:
        product = worth.astype(np.int64) * numerators * denominators[owner]
        scaled = -(-product // (denominators * numerators[owner]))
        return np.asarray(np.minimum(scaled, MOST_WORTH), np.int32)

    return by_fractions if denominators.max() > 1 else by_whole_weights


def _adder_by_break(
    worth_of_slot: Callable[[int, int], Seconds], valuations: Sequence[Valuation]
) -> Appraiser:
    """Like `_adder`, but each counts only the spots that its limit for a break and its separation allow."""
    offered, break_of = valuations[0].offered, valuations[0].break_of
    most = np.array([min(v.usable, (v.per_break or v.usable) * v.min_length) for v in valuations], np.int32)
    separations = np.array([v.separation for v in valuations], np.int32)
    separated = bool(separations.any())
    nothing = np.zeros(len(valuations), np.int32)

    def add_up(_owner: int, piece: list[Interval]) -> Seconds:
        worth, free_from = nothing.copy(), nothing
        for index, slots in groupby(piece, lambda slot: break_of(slot[0])):
            here = np.minimum(reduce(np.add, starmap(worth_of_slot, slots)), most)
            if separated:
                opens = offered[index][0]
                here[free_from > opens] = 0
                free_from = np.where(here, opens + separations, free_from)
            worth += here
        return worth

    return add_up


def _adder(worth_of_slot: Callable[[int, int], Seconds], size: int) -> Appraiser:
    """A function from an owner and its airtime to the sum of what each slot is worth."""
    nothing = np.zeros(size, np.int32)
    last: dict[int, tuple[set[Interval], Seconds]] = {}

    def total(slots: Iterable[Interval]) -> Seconds:
        return reduce(np.add, starmap(worth_of_slot, slots), nothing)

    def add_up(owner: int, piece: list[Interval]) -> Seconds:
        if len(piece) < MANY_SLOTS:
            return total(piece)
        now, (before, worth) = set(piece), last.get(owner, (set(), nothing))
        last[owner] = now, worth + total(now - before) - total(before - now)
        return last[owner][1]

    return add_up


def _slot_appraiser(valuations: Sequence[Valuation]) -> Callable[[int, int], Seconds]:
    """A function from a slot's start and end to its worth for each valuation. Its answers are cached."""
    rows = [
        (*window, who, v.min_length, v.min_length if v.whole else 1)
        for who, v in enumerate(valuations)
        for window in v.wanted
    ]
    windows = np.array(rows, np.int32).T
    entries = CACHED_NUMBERS // len(valuations)

    @lru_cache(entries // 4)
    def windows_in(first: int, stop: int) -> tuple[Seconds, ...]:
        return tuple(windows[:, (windows[0] < stop * BLOCK) & (windows[1] > first * BLOCK)])

    @lru_cache(entries)
    def appraise(start: int, end: int) -> Seconds:
        opens, closes, who, least, unit = windows_in(start // BLOCK, end // BLOCK + 1)
        seconds = np.minimum(closes, end) - np.maximum(opens, start)
        usable = np.where(seconds >= least, seconds - seconds % unit, 0)
        return np.bincount(who, usable, len(valuations)).astype(np.int32)

    return appraise
