"""A day as counts: how many of each advertiser's spots each break could hold.

Where in its break a spot lies is forgotten. `separation` is kept as one spot in a break and as the most spots
in the day. A slot of any length is so many spots of one second. Each of these can only raise the ceiling.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from math import gcd

import numpy as np

from allocation.ceiling.demand import Demand, DemandIn, Numbers
from allocation.ceiling.spots.tuning import ANY_LENGTH_UNIT
from allocation.intervals import Interval
from allocation.paper.valuation import Valuation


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
    unit: int
    """The seconds in which knapsacks are measured. Every whole spot's length is a multiple of it."""

    @property
    def steps(self) -> Numbers:
        """How many spots at a time each takes in a break: one, or a unit's worth of seconds."""
        return np.maximum(self.unit // self.demand.lengths, 1)

    @property
    def cells(self) -> int:
        """The size of the knapsacks' tables, which is the work of filling every break once."""
        return int((self.fits // self.steps).sum(axis=1) @ (self.room // self.unit + 1))

    @property
    def overfull(self) -> bool:
        """Whether one slot for each is already more than the breaks hold."""
        demand = self.demand
        return bool((demand.lengths * demand.least)[demand.pinned == 0].sum() > self.room.sum())

    def halves(self, who: int, spots: int) -> tuple["Day", "Day"]:
        """Every schedule is in one of these: it gives `who` at most so many spots, or it gives more."""
        most, promised = self.demand.most.copy(), self.demand.promised.copy()
        most[who], promised[who] = spots, max(promised[who], spots + 1)
        fewer, more = replace(self.demand, most=most), replace(self.demand, promised=promised)
        return replace(self, demand=fewer), replace(self, demand=more)


def counted(valuations: Sequence[Valuation], demand_in: DemandIn) -> Day:
    breaks = np.array(valuations[0].offered)
    lengths = np.array([v.min_length if v.whole else 1 for v in valuations])
    most = np.array([v.most_airtime for v in valuations]) // lengths
    wanted = _Intervals([v.wanted for v in valuations], breaks)
    pins = _Intervals([v.advertiser.pinned for v in valuations], breaks).spots(lengths)
    per_break = np.minimum(most, [min(v.per_break or v.usable, v.usable) for v in valuations])
    fits = np.maximum(np.minimum(wanted.spots(lengths), per_break) - pins, 0)
    for who in np.flatnonzero(pins.any(axis=0)).tolist():
        fits[np.outer(pins[:, who], _competitors(valuations[who], valuations)) > 0] = 0
    room, unit = wanted.spans() - pins @ lengths, gcd(*(v.min_length for v in valuations if v.whole))
    if any_length := [who for who, v in enumerate(valuations) if not v.whole]:
        unit = gcd(unit, ANY_LENGTH_UNIT)
        room += -room % unit
        fits[:, any_length] += -fits[:, any_length] % unit
    return Day(demand_in(lengths, pins.sum(axis=0)), room, fits, _circles(valuations), wanted.cut(), unit)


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
