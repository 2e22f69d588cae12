"""What airtime is worth to every advertiser at once."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache, reduce
from itertools import groupby, starmap

import numpy as np
from numpy.typing import NDArray

from allocation.intervals import Interval
from allocation.paper.valuation import Valuation

Seconds = NDArray[np.int32]

BLOCK = 256
"""Windows are looked up by blocks of this many seconds."""

CACHED_NUMBERS = 4_000_000

MANY_SLOTS = 32
"""From this many on, an owner's slots are valued by what has changed since the last time."""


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
    add_up = None if any(v.per_break for v in valuations) else _adder(worth_of_slot, len(valuations))

    def add_up_by_break(piece: list[Interval]) -> Seconds:
        worth = np.zeros(len(valuations), np.int32)
        for _, slots in groupby(piece, lambda slot: break_of(slot[0])):
            worth += np.minimum(reduce(np.add, starmap(worth_of_slot, slots)), per_break)
        return worth

    def appraise(owner: int, piece: list[Interval]) -> Seconds:
        worth = add_up(owner, piece) if add_up else add_up_by_break(piece)
        if plain:
            return worth
        scaled: Seconds = -(-np.minimum(worth, caps) * weights // valuations[owner].weight)
        return scaled

    return appraise


def _adder(
    worth_of_slot: Callable[[int, int], Seconds], size: int
) -> Callable[[int, list[Interval]], Seconds]:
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
        return np.bincount(who, (seconds - seconds % unit) * (seconds >= least), len(valuations)).astype(
            np.int32
        )

    return appraise
