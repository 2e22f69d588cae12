"""Annealing for whole spots. With no times to lay out, one move can afford a chain of exchanges."""

from collections.abc import Callable
from math import inf, log, sqrt
from random import Random

from allocation.search.annealing import CHECK_EVERY
from allocation.search.spots.bins import Bins

HOT, COLD = 0.02, 0.001
"""The first and last temperatures, in units of log airtime."""

SETTLING = 0.1
"""The share of the moves, at the end, that may cost nothing at all. These decide the ties."""

GATHERING = 8
"""The price, in temperatures, of the root of a bin's room. It draws odd seconds together into usable room."""

SPREADING, SPREAD_TIE = 15, 1e-6
"""What spread is worth, in temperatures, and once the heat is gone."""

TRIES = 4


def pack(bins: Bins, random: Random, steps: int, carry_on: Callable[[float], bool], hot: bool) -> None:
    """Anneal `bins`, or if not `hot`, only settle them."""
    chain = _Chain(bins, random)
    for step in range(steps):
        if step % CHECK_EVERY == 0 and not carry_on(step / steps):
            break
        cooled = step / steps / (1 - SETTLING)
        heat = HOT * (COLD / HOT) ** cooled if hot and cooled < 1 else 0
        spread = bins.spread
        gain = chain.try_one() + (SPREADING * heat + SPREAD_TIE) * (bins.spread - spread)
        if gain - GATHERING * heat * chain.scattering() < heat * log(1 - random.random()) - 1e-9:
            chain.undo()


class _Chain:
    """One move: a spot goes into a bin, those in its way go elsewhere, and room left over is filled."""

    def __init__(self, bins: Bins, random: Random) -> None:
        self._bins = bins
        self._random = random.random
        self._options = [(owner, bin_) for bin_, owners in enumerate(bins.takers) for owner in owners]
        self._wanted = [set(choices) for choices in bins.choices]
        self._shortest = [min(bins.lengths[owner] for owner in owners) for owners in bins.takers]
        self._undoing: list[tuple[Callable[[int, int], float], int, int]] = []
        self._room_before: dict[int, int] = {}
        self._gain = 0.0

    def try_one(self) -> float:
        bins, random = self._bins, self._random
        self._undoing.clear()
        self._room_before.clear()
        self._gain = 0.0
        owner, target = self._options[int(random() * len(self._options))]
        held, source = bins.held[owner], None
        if bins.worth[owner] < 0 or (held and random() < 0.6):
            if not held:
                return 0.0
            source = held[int(random() * len(held))]
        evicted = self._rivals(owner, target)
        if evicted is None or source == target:
            return 0.0
        if source is not None:
            self._take(owner, source)
        for rival in evicted:
            self._take(rival, target)
        if not bins.limits.admits(owner, bins.breaks[target]):
            return -inf
        spots = bins.spots[target]
        while bins.room[target] < bins.lengths[owner]:
            evicted.append(spots[int(random() * len(spots))])
            self._take(evicted[-1], target)
        self._put(owner, target)
        for other in evicted:
            self._rehouse(other, source)
        self._fill(target)
        if source is not None:
            self._fill(source)
        return self._gain

    def scattering(self) -> float:
        """How much more scattered the move has left the unsold time."""
        room = self._bins.room
        return sum([sqrt(room[bin_]) - sqrt(before) for bin_, before in self._room_before.items()])

    def undo(self) -> None:
        for step, owner, bin_ in reversed(self._undoing):
            step(owner, bin_)

    def _rivals(self, owner: int, bin_: int) -> list[int] | None:
        """The competitors that would have to leave the bin; None if that cannot make way for `owner`."""
        bins = self._bins
        if bins.limits.admits(owner, bins.breaks[bin_]):
            return []
        trade = bins.limits.trade
        return [o for o in bins.spots[bin_] if trade[o] == trade[owner] and o != owner] or None

    def _rehouse(self, owner: int, vacated: int | None) -> None:
        bins = self._bins
        choices, length = bins.choices[owner], bins.lengths[owner]
        bin_ = vacated if vacated in self._wanted[owner] else None
        for _ in range(TRIES):
            if (
                bin_ is not None
                and bins.room[bin_] >= length
                and bins.limits.admits(owner, bins.breaks[bin_])
            ):
                self._put(owner, bin_)
                return
            bin_ = choices[int(self._random() * len(choices))]

    def _fill(self, bin_: int) -> None:
        """Add the spots that gain most, for their length or outright."""
        bins = self._bins
        worth, lengths, admits, break_ = bins.worth, bins.lengths, bins.limits.admits, bins.breaks[bin_]
        for _ in range(TRIES):
            room = bins.room[bin_]
            if room < self._shortest[bin_]:
                return
            chosen, most, by_length = None, 0.0, self._random() < 0.5
            for owner in bins.takers[bin_]:
                if worth[owner] > most and lengths[owner] <= room:
                    merit = worth[owner] / lengths[owner] if by_length else worth[owner]
                    if merit > most and admits(owner, break_):
                        chosen, most = owner, merit
            if chosen is None:
                return
            self._put(chosen, bin_)

    def _put(self, owner: int, bin_: int) -> None:
        bins = self._bins
        self._room_before.setdefault(bin_, bins.room[bin_])
        self._gain += bins.put(owner, bin_)
        self._undoing.append((bins.take, owner, bin_))

    def _take(self, owner: int, bin_: int) -> None:
        bins = self._bins
        self._room_before.setdefault(bin_, bins.room[bin_])
        self._gain += bins.take(owner, bin_)
        self._undoing.append((bins.put, owner, bin_))
