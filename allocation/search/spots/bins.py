"""Whole spots without their times: which spots go in which free part of a break."""

from collections import defaultdict
from collections.abc import Callable
from copy import deepcopy
from functools import cache
from math import inf

from allocation.intervals import subtract
from allocation.paper.valuation import Pieces
from allocation.search.schedule import Schedule
from allocation.search.spreading import HOUR, hours

# The three ranks of a gain, folded into one number for speed.
FLOOR_SECOND, SERVED = 1e6, 1e4


class Bins:
    """The spots whose window covers their whole stretch, so that their order in it cannot matter.

    A bin is a part of a stretch that no other slot holds. Approved spots stay where they are.
    """

    def __init__(self, schedule: Schedule) -> None:
        self._schedule = schedule
        self.lengths = schedule.least
        self.limits = deepcopy(schedule.limits)
        self.airtime = schedule.airtime.copy()
        takers = defaultdict(list)
        for owner, valuation in enumerate(schedule.valuations):
            for window in schedule.windows[owner] if valuation.whole else ():
                takers[window].append(owner)

        self._fixed: Pieces = [[] for _ in self.lengths]
        self._starts: list[int] = []
        self.room: list[int] = []
        self.breaks: list[int] = []
        self.takers: list[list[int]] = []
        self.spots: list[list[int]] = []
        """The owner of each spot in each bin."""
        for stretch in schedule.stretches:
            self._add_bins(stretch, takers[stretch])

        self.choices: list[list[int]] = [[] for _ in self.lengths]
        """The bins that each owner could use."""
        self.held: list[list[int]] = [[] for _ in self.lengths]
        self._heard: list[dict[int, int]] = [defaultdict(int) for _ in self.lengths]
        self._hours = [start // HOUR for start in self._starts]
        for bin_, owners in enumerate(self.takers):
            for owner in owners:
                self.choices[owner].append(bin_)
            for owner in self.spots[bin_]:
                self.held[owner].append(bin_)
                self._heard[owner][self._hours[bin_]] += 1
        self._hour_worth = [
            1 / max(1, min(airtime // v.min_length, len(hours(v.wanted))))
            for v, airtime in zip(schedule.valuations, self.airtime, strict=True)
        ]
        self.spread = 0.0
        """About how far the sum of the owners' spreads has risen."""
        self._worth_at = cache(_pricer(schedule))
        self.worth = [self._worth_at(owner, airtime) for owner, airtime in enumerate(self.airtime)]
        """What one more spot would gain for each owner; minus infinity if it can take no more."""

    def put(self, owner: int, bin_: int) -> float:
        """Add a spot, and return the gain."""
        gain, length = self.worth[owner], self.lengths[owner]
        self.spots[bin_].append(owner)
        self.held[owner].append(bin_)
        self.room[bin_] -= length
        self.limits.count(owner, self.breaks[bin_], 1)
        self.airtime[owner] += length
        self.worth[owner] = self._worth_at(owner, self.airtime[owner])
        heard, hour = self._heard[owner], self._hours[bin_]
        heard[hour] += 1
        if heard[hour] == 1:
            self.spread += self._hour_worth[owner]
        return gain

    def take(self, owner: int, bin_: int) -> float:
        """Remove a spot, and return the gain, which is negative."""
        length = self.lengths[owner]
        self.spots[bin_].remove(owner)
        self.held[owner].remove(bin_)
        self.room[bin_] += length
        self.limits.count(owner, self.breaks[bin_], -1)
        self.airtime[owner] -= length
        loss = self.worth[owner] = self._worth_at(owner, self.airtime[owner])
        heard, hour = self._heard[owner], self._hours[bin_]
        heard[hour] -= 1
        if not heard[hour]:
            self.spread -= self._hour_worth[owner]
        return -loss

    def pieces(self) -> Pieces:
        """The whole schedule, with the spots of each bin back to back from its start."""
        pieces = deepcopy(self._fixed)
        for start, owners in zip(self._starts, self.spots, strict=True):
            for owner in owners:
                pieces[owner].append((start, start + self.lengths[owner]))
                start += self.lengths[owner]
        return pieces

    def _add_bins(self, stretch: tuple[int, int], takers: list[int]) -> None:
        schedule = self._schedule
        fixed = []
        for start, end, owner, window in schedule.during(*stretch):
            loose = schedule.valuations[owner].whole and window == stretch
            if not loose or (start, end, owner) in schedule.aims.approved:
                fixed.append((start, end))
                self._fixed[owner].append((start, end))
        for start, end in subtract([stretch], fixed):
            if fitting := [owner for owner in takers if self.lengths[owner] <= end - start]:
                self.spots.append([slot[2] for slot in schedule.during(start, end)])
                self.room.append(end - start - sum(self.lengths[owner] for owner in self.spots[-1]))
                self._starts.append(start)
                self.breaks.append(schedule.break_of[stretch])
                self.takers.append(fitting)


def _pricer(schedule: Schedule) -> Callable[[int, int], float]:
    def worth_at(owner: int, airtime: int) -> float:
        more = airtime + schedule.least[owner]
        if more > schedule.cap[owner]:
            return -inf
        made_good, served, welfare = schedule.aims.change(owner, airtime, more)
        return FLOOR_SECOND * made_good + SERVED * served + welfare

    return worth_at
