"""A day of whole spots as counts: how many of each advertiser's spots each break could hold.

Where in its break a spot lies is forgotten, and so are promises. `separation` is kept as one spot in a break
and as the most spots in the day. Each of these can only raise the ceiling.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from allocation.ceiling.spots.tuning import FIRST_SPOT, PROMISED_SPOT
from allocation.intervals import Interval
from allocation.paper.valuation import Valuation

Numbers = NDArray[np.int64]
Amounts = NDArray[np.float64]


@dataclass(frozen=True)
class Demand:
    """For each advertiser: its share of the weight, its spot's length, and its pinned and most spots."""

    weights: Amounts
    lengths: Numbers
    pinned: Numbers
    most: Numbers
    promised: Numbers
    """Spots that are worth much more than the rest. A bound with any holds only where all are given."""

    def worth(self, spots: Numbers) -> Amounts:
        """What each adds to the logarithm of `nash`. The last axis of `spots` runs over the advertisers."""
        logs = np.log(np.maximum(spots, 1) * self.lengths) - FIRST_SPOT * (spots == 0)
        return np.asarray(self.weights * (logs - PROMISED_SPOT * np.maximum(self.promised - spots, 0)))

    def at(self, prices: Amounts) -> Numbers:
        """The spots that each would buy: all that add more to its `worth` than they cost."""
        wished = _worth_buying(each := prices / self.weights)
        if self.promised.any():
            needed = _worth_buying(np.maximum(each - PROMISED_SPOT, 0))
            wished = np.maximum(wished, np.minimum(needed, self.promised))
        return np.asarray(np.minimum(np.maximum(wished, self.pinned), self.most), np.int64)


def _worth_buying(prices: Amounts) -> Amounts:
    """How many spots each add more than this to the logarithm of their number."""
    spots = np.ceil(1 / np.expm1(np.minimum(prices + 1e-18, FIRST_SPOT)))
    return np.where(prices > FIRST_SPOT, 0, spots)


@dataclass(frozen=True)
class Day:
    demand: Demand
    room: Numbers
    """The seconds of each break that someone wants and no pin holds."""
    fits: Numbers
    """By break and advertiser, the most spots besides the pinned ones."""
    circles: Numbers
    """A number for each advertiser. Of those with the same number, a break holds only one."""
    cut: float
    """The share of wanted intervals that are less than their break."""

    @property
    def unit(self) -> int:
        """The most seconds of which every spot's length is a multiple."""
        return int(np.gcd.reduce(self.demand.lengths))

    @property
    def cells(self) -> int:
        """The size of the knapsacks' tables, which is the work of filling every break once."""
        return int(self.fits.sum(axis=1) @ (self.room // self.unit + 1))

    @property
    def overfull(self) -> bool:
        """Whether one spot for each is already more than the breaks hold."""
        return bool(self.demand.lengths[self.demand.pinned == 0].sum() > self.room.sum())

    def promising(self, seconds: Sequence[int]) -> "Day":
        spots = np.minimum(np.array(seconds) // self.demand.lengths, self.demand.most)
        return replace(self, demand=replace(self.demand, promised=spots))

    def halves(self, who: int, spots: int) -> tuple["Day", "Day"]:
        """Every schedule is in one of these: it gives `who` at most so many spots, or it gives more."""
        most, promised = self.demand.most.copy(), self.demand.promised.copy()
        most[who], promised[who] = spots, spots + 1
        fewer, more = replace(self.demand, most=most), replace(self.demand, promised=promised)
        return replace(self, demand=fewer), replace(self, demand=more)


def counted(valuations: Sequence[Valuation]) -> Day:
    breaks = np.array(valuations[0].offered)
    lengths = np.array([v.min_length for v in valuations])
    most = np.array([v.most_airtime for v in valuations]) // lengths
    wanted = _Intervals([v.wanted for v in valuations], breaks)
    pins = _Intervals([v.advertiser.pinned for v in valuations], breaks).spots(lengths)
    per_break = np.minimum(most, [min(v.per_break or v.usable, v.usable) for v in valuations])
    fits = np.maximum(np.minimum(wanted.spots(lengths), per_break) - pins, 0)
    for who in np.flatnonzero(pins.any(axis=0)).tolist():
        fits[np.outer(pins[:, who], _competitors(valuations[who], valuations)) > 0] = 0
    weights = np.array([float(v.weight) for v in valuations])
    demand = Demand(weights / weights.sum(), lengths, pins.sum(axis=0), most, np.zeros_like(most))
    return Day(demand, wanted.spans() - pins @ lengths, fits, _circles(valuations), wanted.cut())


class _Intervals:
    """Everyone's intervals together, each of which lies in one break."""

    def __init__(self, intervals: Sequence[Sequence[Interval]], breaks: Numbers) -> None:
        edges = np.fromiter(chain.from_iterable(chain.from_iterable(intervals)), np.int64)
        self._starts, self._ends = edges[::2], edges[1::2]
        self._who = np.repeat(np.arange(len(intervals)), [len(own) for own in intervals])
        self._where = breaks[:, 0].searchsorted(self._starts, side="right") - 1
        self._breaks = breaks

    def spots(self, lengths: Numbers) -> Numbers:
        """How many they hold, by break and advertiser."""
        spots = np.zeros((len(self._breaks), len(lengths)), np.int64)
        np.add.at(spots, (self._where, self._who), (self._ends - self._starts) // lengths[self._who])
        return spots

    def spans(self) -> Numbers:
        """For each break, the seconds from the first start to the last end."""
        last, first = self._breaks.T.copy()
        np.minimum.at(first, self._where, self._starts)
        np.maximum.at(last, self._where, self._ends)
        return np.asarray(np.maximum(last - first, 0))

    def cut(self) -> float:
        return float(np.mean(self._ends - self._starts < np.diff(self._breaks)[self._where, 0]))


def _competitors(own: Valuation, valuations: Sequence[Valuation]) -> list[bool]:
    return [bool(own.category) and v.category == own.category and v.firm != own.firm for v in valuations]


def _circles(valuations: Sequence[Valuation]) -> Numbers:
    """Competitors form a circle, and so do campaigns that are kept apart. Nobody is in two circles.

    Campaigns that may share a break cannot both be in their category's circle, so only the first is.
    """
    leaders: dict[tuple[str, str], Valuation] = {}
    numbers: dict[Hashable, int] = {}

    def circle(v: Valuation) -> Hashable:
        if v.category:
            leader = leaders.setdefault((v.category, v.firm), v)
            if leader is v or leader.separation == v.separation > 0:
                return "category", v.category
        return ("firm", v.firm, v.separation) if v.separation else ("alone", v.name)

    return np.array([numbers.setdefault(circle(v), len(numbers)) for v in valuations])
