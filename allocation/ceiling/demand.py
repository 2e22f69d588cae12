"""What spots are worth to the advertisers, and so how many each would buy at a price.

There is one kind of demand for each thing that is bounded. Where slots may have any length, a spot is one
second. The last axis of every array runs over the advertisers.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from allocation.paper.valuation import Valuation

Numbers = NDArray[np.int64]
Amounts = NDArray[np.float64]
Spots = NDArray[Any]
"""Whole numbers, except in a blend."""

FIRST_SPOT = 30.0
"""The logarithm of no airtime is taken to be this far below that of one spot."""
PROMISED_SPOT = 4.0
"""Each promised spot that an advertiser lacks takes this much off its logarithm."""
LEAST_PART = 0.01
"""Below this part of a spot, the logarithm of a fair share goes on in a straight line."""
RUNGS = (-6, -2, -1, 0, 1, 2, 6)
"""A linear programme's worth is exact this far from the spots that an advertiser is expected to get."""
BLEND_RUNGS = (1, 3, 6, 12, 24, 60, 200)
"""The same for fair shares, on either side, in multiples of a precision."""


@dataclass(frozen=True)
class Demand:
    """For the logarithm of `nash`."""

    weights: Amounts
    """They add up to 1."""
    lengths: Numbers
    least: Numbers
    """The spots in its shortest slot."""
    pinned: Numbers
    most: Spots
    promised: Numbers
    """Spots that are worth much more than the rest. A bound with any holds only where all are given."""

    needs_everyone: ClassVar = True
    """Whether it is of no use unless everyone has a spot."""
    precisions: ClassVar[tuple[float, ...]] = (1,)
    """A linear programme is set up for each of these, with its rungs around the answer of the one before."""
    patience: ClassVar = 1
    """How many times the usual work each gets."""

    def worth(self, spots: Spots) -> Amounts:
        """What each adds to the logarithm that is bounded."""
        lacking = np.maximum(self.promised - spots, 0)
        return np.asarray(self.weights * (self.own_worth(spots) - self._promised_spot * lacking))

    def at(self, prices: Amounts) -> Spots:
        """The spots that each would buy: all that add more to its `worth` than they cost."""
        wished = self._worth_buying(each := prices / self.weights)
        if self.promised.any():
            needed = self._worth_buying(np.maximum(each - self._promised_spot, 0))
            wished = np.maximum(wished, np.minimum(needed, self.promised))
        return np.asarray(np.minimum(np.maximum(wished, self.pinned), self.most), dtype=self.most.dtype)

    def own_worth(self, spots: Spots) -> Amounts:
        """Before it is weighted, and promises aside. The private methods count prices in the same way."""
        logs = np.log(np.maximum(spots, 1) * self.lengths)
        return np.where(spots == 0, logs - FIRST_SPOT, logs)

    def rungs(self, expected: Spots, precision: float) -> Spots:
        return np.asarray(np.maximum(expected + np.outer(RUNGS, np.maximum(self.least // 4, 1)), 1))

    @cached_property
    def dearest(self) -> Amounts:
        """The highest price that is worth trying."""
        return FIRST_SPOT * self.weights

    @cached_property
    def _promised_spot(self) -> Amounts:
        return np.full(len(self.weights), PROMISED_SPOT)

    def _worth_buying(self, prices: Amounts) -> Amounts:
        spots = np.ceil(1 / np.expm1(np.minimum(prices + 1e-18, FIRST_SPOT)))
        return np.where(prices > FIRST_SPOT, 0, spots)


@dataclass(frozen=True)
class _PromisesFirst(Demand, ABC):
    """Nobody need be heard, and a promised second is worth more than anyone's first."""

    needs_everyone: ClassVar = False

    @cached_property
    def dearest(self) -> Amounts:
        return 2 * self.weights * self._promised_spot

    @cached_property
    def _promised_spot(self) -> Amounts:
        dearest_second = (self.weights * self._first_spot() / self.lengths).max()
        return np.asarray(2 * dearest_second * self.lengths / self.weights)

    @abstractmethod
    def _first_spot(self) -> Amounts:
        """The most that each would pay for a spot."""


@dataclass(frozen=True)
class BlendDemand(_PromisesFirst):
    """For the fair shares: the logarithm of the mean airtime over many days, which need not be whole."""

    precisions: ClassVar = (0.005, 0.0005)
    patience: ClassVar = 10

    def own_worth(self, spots: Spots) -> Amounts:
        logs = np.log(np.maximum(spots, LEAST_PART) * self.lengths) - np.maximum(1 - spots / LEAST_PART, 0)
        return np.asarray(logs)

    def rungs(self, expected: Spots, precision: float) -> Spots:
        steps = precision * np.array([0, *BLEND_RUNGS, *(-step for step in BLEND_RUNGS)])
        return np.outer([*np.exp(steps), 0.1, 0.3, 3], np.maximum(expected, LEAST_PART))

    def _first_spot(self) -> Amounts:
        return np.full(len(self.weights), 1 / LEAST_PART)

    def _worth_buying(self, prices: Amounts) -> Amounts:
        spots = 1 / (prices + 1e-18)
        return np.where(spots < LEAST_PART, 0, spots)


@dataclass(frozen=True)
class SteeredDemand(_PromisesFirst):
    """For the logarithm of the merit of a day that keeps balances. It counts each `Target` in spots."""

    targets: Amounts
    gives: Amounts
    heights: Amounts

    def own_worth(self, spots: Spots) -> Amounts:
        return np.asarray(-self.heights * np.expm1((self.targets - spots) / self.gives))

    def _first_spot(self) -> Amounts:
        return np.asarray(self._target_price * np.exp((self.targets - 1) / self.gives))

    def _worth_buying(self, prices: Amounts) -> Amounts:
        at_that_price = self.targets - self.gives * np.log(prices / self._target_price + 1e-300)
        return np.asarray(np.maximum(np.ceil(at_that_price) - 1, 0))

    @cached_property
    def _target_price(self) -> Amounts:
        """What the spot that reaches the target adds."""
        return np.asarray(self.heights * np.expm1(1 / self.gives))


DemandIn = Callable[[Numbers, Numbers], Demand]
"""Gives the demand in spots of these lengths, of which so many are pinned."""


def of_the_day(valuations: Sequence[Valuation], lengths: Numbers, pinned: Numbers) -> Demand:
    """For what the search raises."""
    weights = np.array([float(v.weight) for v in valuations])
    most = np.array([v.most_airtime for v in valuations]) // lengths
    basics = _basics(valuations, weights, lengths, pinned, most)
    if not valuations[0].target:
        return Demand(*basics)
    seconds, prices, gives = np.array([v.target for v in valuations]).T
    return SteeredDemand(*basics, seconds / lengths, gives / lengths, prices * gives / weights)


def of_the_blend(
    valuations: Sequence[Valuation],
    stakes: Sequence[float],
    limits: Sequence[float],
    lengths: Numbers,
    pinned: Numbers,
) -> Demand:
    most = np.maximum(np.array(limits, float) / lengths, pinned)
    return BlendDemand(*_basics(valuations, np.array(stakes), lengths, pinned, most))


def _basics(
    valuations: Sequence[Valuation], weights: Amounts, lengths: Numbers, pinned: Numbers, most: Spots
) -> tuple[Amounts, Numbers, Numbers, Numbers, Spots, Numbers]:
    least = np.array([v.min_length for v in valuations]) // lengths
    promised = np.minimum(np.array([v.promised for v in valuations]) // lengths, most).astype(np.int64)
    return weights / weights.sum(), lengths, least, pinned, most, promised
