"""What airtime is worth to every advertiser at once."""

from collections.abc import Callable, Sequence
from functools import lru_cache, reduce
from itertools import groupby, starmap

import numpy as np
from numpy.typing import NDArray

from allocation.intervals import Interval
from allocation.valuation import Valuation

Seconds = NDArray[np.int32]

BLOCK = 256
"""Windows are looked up by blocks of this many seconds."""

CACHED_NUMBERS = 4_000_000


def appraiser(valuations: Sequence[Valuation]) -> Callable[[int, list[Interval]], Seconds]:
    """A function from an owner and its airtime to the seconds that each would need so as not to envy it."""
    worth_of_slot = _slot_appraiser(valuations)
    break_of = valuations[0].break_of
    per_break = np.array(
        [min(v.usable, (v.per_break or v.usable) * v.min_length) for v in valuations], np.int32
    )
    caps = np.array([min(v.usable, v.cap or v.usable) for v in valuations], np.int32)
    weights = np.array([v.weight for v in valuations], np.int32)
    plain = all(v.plain for v in valuations)

    def appraise(owner: int, piece: list[Interval]) -> Seconds:
        worth = np.zeros(len(valuations), np.int32)
        if plain:
            for slot in piece:
                worth += worth_of_slot(*slot)
            return worth
        for _, slots in groupby(piece, lambda slot: break_of(slot[0])):
            worth += np.minimum(reduce(np.add, starmap(worth_of_slot, slots)), per_break)
        scaled: Seconds = -(-np.minimum(worth, caps) * weights // valuations[owner].weight)
        return scaled

    return appraise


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
        return np.bincount(who, (seconds - seconds % unit) * (seconds >= least), len(valuations)).astype(
            np.int32
        )

    return appraise
