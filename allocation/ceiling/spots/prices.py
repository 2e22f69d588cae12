"""Prices for the advertisers' spots, the bound that they prove, and small steps towards better ones."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from allocation.ceiling.demand import Amounts, Demand, Numbers, Spots
from allocation.ceiling.spots import tuning
from allocation.ceiling.spots.counted_day import Day

if TYPE_CHECKING:
    from allocation.ceiling.spots.knapsacks import Knapsacks


class Trade(NamedTuple):
    prices: Amounts
    fillings: Numbers
    demanded: Spots
    short: Spots
    """The spots that each demands beyond its pins and the fillings. Below zero if some are left over."""


class Market:
    """`bound` is the lowest limit proved so far for the logarithm of `nash`, and `prices` proved it."""

    def __init__(self, demand: Demand, knapsacks: "Knapsacks") -> None:
        self._demand = demand
        self._knapsacks = knapsacks
        # When spots are free, everyone takes its most.
        self.prices = np.zeros(len(demand.most))
        self.bound = float(demand.worth(demand.most).sum())

    def trade(self, prices: Amounts) -> Trade:
        """What happens at these prices, of which none may be below zero."""
        fillings, demanded = self._knapsacks.fill(prices), self._demand.at(prices)
        short = demanded - self._demand.pinned - fillings.sum(axis=0)
        bound = float(self._demand.worth(demanded).sum() - prices @ short)
        if bound < self.bound:
            self.bound, self.prices = bound, prices
        return Trade(prices, fillings, demanded, short)


class Haggling:
    """Subgradient steps: a price rises while its spots are short, and falls while they are left over."""

    def __init__(self, day: Day, market: Market) -> None:
        self._market = market
        self._dearest = day.demand.dearest
        self._prices = _opening_prices(day)
        self._shortage = np.zeros_like(self._prices)
        self._swing: Amounts | None = None

    def step(self, size: float) -> Trade:
        prices, _, demanded, short = trade = self._market.trade(self._prices)
        self._shortage += (1 - tuning.MOMENTUM) * (short - self._shortage)
        own = (self._shortage + tuning.HASTE * short) / self._usual_size(short)
        common = tuning.COMMON_PULL * float(prices @ self._shortage / (prices @ demanded or prices.min()))
        self._prices = np.minimum(prices * np.exp(size * (own + max(-1, min(1, common)))), self._dearest)
        return trade

    def _usual_size(self, short: Spots) -> Amounts:
        squares = short * short + tuning.LEAST_SWING
        earlier = squares if self._swing is None else self._swing
        self._swing = squares + tuning.SWING_MEMORY * (earlier - squares)
        return np.asarray(np.sqrt(self._swing))


def _opening_prices(day: Day) -> Amounts:
    """Those at which each would buy about what it gets if every break is split by weight."""
    demand, wants = day.demand, day.fits > 0
    for_a_weight = day.room / np.maximum(wants @ demand.weights, demand.weights.min())
    takes = np.where(day.steps * demand.least > 1, wants, day.fits)
    spots = for_a_weight @ takes * demand.weights / demand.lengths
    return np.asarray(demand.weights / np.clip(spots + demand.pinned, 1, np.maximum(demand.most, 1)))
