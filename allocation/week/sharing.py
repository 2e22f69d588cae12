"""Sharing what promises leave: the advertiser that is furthest behind for its shares gets the next spot.

This is weighted fair queueing. An advertiser's level is its airtime less its balance, for each of its shares
and each day on which it can still take more. So a day that it does not ask for earns it nothing.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from allocation.week.board import Claim
from allocation.week.booking import Booking
from allocation.week.period import STRIDE, WEEK
from allocation.week.placing import Placing, pour

MOST_STEPS = 300
"""A request that could have more spots than this in a day gets them several at a time."""


class _Firm:
    """One advertiser's claims, in all its campaigns. The one that has least comes first."""

    def __init__(self, claims: Sequence[Claim], bookings: Mapping[Claim, Booking], balance: float) -> None:
        self._bookings, self._weight = bookings, claims[0].advertiser.weight
        self.queue = sorted((self._rank(claim), place, claim) for place, claim in enumerate(claims))
        self._shares = self._shares_left()
        self._level = (sum(claim.spots * claim.length for claim in claims) - balance) / self._shares

    @property
    def next_level(self) -> float:
        """Halfway through its next spot, which favours neither long spots nor short ones."""
        return self._level + self.queue[0][2].length / 2 / self._shares

    def serve(self, placing: Placing) -> None:
        _, place, claim = self.queue[0]
        booking, before = self._bookings.get(claim), claim.spots
        if booking:
            added = booking.lacking > 0 and placing.add([claim])
        elif step := claim.most // MOST_STEPS:
            added = pour(claim, step)
        else:
            added = placing.add([claim])
        if added:
            self._level += (claim.spots - before) * claim.length / self._shares
            heapq.heapreplace(self.queue, (self._rank(claim), place, claim))
        else:
            heapq.heappop(self.queue)
            self._shares = self._shares_left()

    def _rank(self, claim: Claim) -> tuple[bool, int, int]:
        if booking := self._bookings.get(claim):
            is_last_resort, _, turn = booking.rank(claim)
        else:
            is_last_resort, turn = (
                False,
                (STRIDE * claim.day + claim.place) % WEEK,
            )  # all days fill at one pace
        return is_last_resort, claim.spots * claim.length * claim.board.campaigns[claim.firm], turn

    def _shares_left(self) -> int:
        days = {claim.day for (is_last_resort, _, _), _, claim in self.queue if not is_last_resort}
        return self._weight * max(1, len(days))


def share(
    claims: Iterable[Claim], bookings: Mapping[Claim, Booking], balances: Mapping[str, float], depth: int
) -> None:
    by_firm = defaultdict(list)
    for claim in claims:
        if claim.most:
            by_firm[claim.firm].append(claim)
    firms = [_Firm(own, bookings, balances.get(name, 0)) for name, own in by_firm.items()]
    placing, waiting = Placing(depth), sorted((firm.next_level, n) for n, firm in enumerate(firms))
    while waiting:
        number = waiting[0][1]
        firm = firms[number]
        firm.serve(placing)
        if firm.queue:
            heapq.heapreplace(waiting, (firm.next_level, number))
        else:
            heapq.heappop(waiting)
