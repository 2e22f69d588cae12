"""What each advertiser could use, is guaranteed and gets."""

import math
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from allocation.intervals import Interval, intersect_merged, merge
from allocation.problem.day import Advertiser, Problem


class Breaks:
    """The time on offer."""

    def __init__(self, offered: Sequence[Interval]) -> None:
        self.offered = offered
        self._opens = [start for start, _ in offered]

    def at(self, time: int) -> Interval:
        """The break that holds a wanted second."""
        return self.offered[bisect_right(self._opens, time) - 1]


class Account:
    """One advertiser's view of a schedule. `usable` is what it could use alone, its daily limit apart."""

    def __init__(self, advertiser: Advertiser, breaks: Breaks, slots: list[Interval]) -> None:
        self.advertiser = advertiser
        self.name, self.min_length = advertiser.name, advertiser.min_length
        self.weight: int | Fraction = advertiser.weight
        self.break_at = breaks.at
        self.wanted = self._fitting(intersect_merged(advertiser.windows, breaks.offered))
        self.slots = slots
        self.held = merge(slots)
        self.usable = self._uncapped(self.wanted)
        self.cap = advertiser.max_total
        if self.cap and advertiser.whole_spots:
            self.cap -= self.cap % self.min_length
        self.airtime = self.worth(self.held)
        self.promised = min(advertiser.promised, self.usable)
        self.floor = 0
        self.proportional: float | Fraction = 0
        """The paper's D/n, for each of its shares."""

    def worth(self, piece: Iterable[Interval]) -> int:
        """The airtime that it could make of `piece`."""
        parts = self._fitting(intersect_merged(self.wanted, merge(piece)))
        return self.capped(self._uncapped(parts))

    def capped(self, seconds: int) -> int:
        return min(seconds, self.cap) if self.cap else seconds

    def airable(self, spots: Mapping[Interval, int]) -> int:
        """The seconds that it may air, given room for so many spots in each break, in time order."""
        if separation := self.advertiser.separation:
            count = free_from = 0
            for opens, _ in spots:
                if opens >= free_from:
                    count, free_from = count + 1, opens + separation
        elif most := self.advertiser.max_per_break:
            count = sum(room if room < most else most for room in spots.values())
        else:
            count = sum(spots.values())
        return count * self.min_length

    def _uncapped(self, parts: list[Interval]) -> int:
        if not self.advertiser.whole_spots:
            return sum(end - start for start, end in parts)
        spots: dict[Interval, int] = defaultdict(int)
        for start, end in parts:
            spots[self.break_at(start)] += (end - start) // self.min_length
        return self.airable(spots)

    def _fitting(self, intervals: list[Interval]) -> list[Interval]:
        return [(start, end) for start, end in intervals if end - start >= self.min_length]


def open_accounts(problem: Problem, slots: Mapping[str, list[Interval]]) -> list[Account]:
    breaks = Breaks(problem.offered)
    accounts = [Account(a, breaks, slots.get(a.name, [])) for a in problem.advertisers]
    sharing = [account for account in accounts if account.usable]
    campaigns = Counter(account.advertiser.firm for account in sharing)
    shares = sum({account.advertiser.firm: account.advertiser.weight for account in sharing}.values())
    keeps_balances = problem.keeps_balances
    for account in sharing:
        if (count := campaigns[account.advertiser.firm]) > 1:
            account.weight = Fraction(account.weight, count)
        account.proportional = account.weight * account.usable / shares
        account.floor = _floor(account, shares)
        if keeps_balances and count > 1:
            account.floor -= account.floor % account.min_length
    return accounts


def _floor(account: Account, shares: int) -> int:
    """The paper's guarantee for each of its shares, but no more than the whole slots in its daily limit."""
    spare = account.usable - 2 * account.min_length * (shares - 1)
    floor = max(0, math.ceil(Fraction(account.weight * spare, shares)))
    return min(floor, account.cap - account.cap % account.min_length) if account.cap else floor
