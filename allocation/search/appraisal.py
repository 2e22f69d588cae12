"""What one slot is worth to every advertiser at once."""

from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from allocation.valuation import Valuation

Seconds = NDArray[np.int32]

BLOCK = 256
"""Windows are looked up by blocks of this many seconds."""

CACHED_NUMBERS = 4_000_000


def appraiser(valuations: Sequence[Valuation]) -> Callable[[int, int], Seconds]:
    """A function from a slot's start and end to its worth for each valuation. Its answers are cached."""
    rows = [(*window, who, v.min_length) for who, v in enumerate(valuations) for window in v.wanted]
    windows = np.array(rows, np.int32).T
    entries = CACHED_NUMBERS // len(valuations)

    @lru_cache(entries // 4)
    def windows_in(first: int, stop: int) -> tuple[Seconds, ...]:
        return tuple(windows[:, (windows[0] < stop * BLOCK) & (windows[1] > first * BLOCK)])

    @lru_cache(entries)
    def appraise(start: int, end: int) -> Seconds:
        opens, closes, who, least = windows_in(start // BLOCK, end // BLOCK + 1)
        seconds = np.minimum(closes, end) - np.maximum(opens, start)
        return np.bincount(who, seconds * (seconds >= least), len(valuations)).astype(np.int32)

    return appraise
