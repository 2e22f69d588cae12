"""Filling the rough plan as the engine would: promises first, and then fair shares of what is left."""

import heapq
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from zlib import crc32

from scheduler.workflows.planning.week.board import Claim, Day, rank_options
from scheduler.workflows.planning.week.placing import Placing, pour
from scheduler.workflows.sales.orders import Order

LONGEST_CHAIN = 6
MOST_STEPS = 300
"""A request that could have more spots than this in a day gets them several at a time."""
SPREAD_OUT = (0, 3, 5, 1, 4, 6, 2)
"""Weekdays in an order in which the first few, however many, lie evenly round the week."""


@dataclass(eq=False)
class Booking:
    """An order's claims on the open days."""

    order: Order
    elsewhere: int = 0
    """Its spots on the week's other days."""
    claims: list[Claim] = field(default_factory=list)
    approved: Counter[Claim] = field(default_factory=Counter)
    """So many spots of each claim are approved, and stay on their day unless a promise needs the room."""

    def __post_init__(self) -> None:
        self.number = self.order.number or 0
        # So that not every order's odd spots fall on the same days.
        self._turn = crc32(str(self.order.request.party).encode())

    @property
    def spots(self) -> int:
        return self.elsewhere + sum(claim.spots for claim in self.claims)

    @property
    def lacking(self) -> int:
        return self.number - self.spots

    @property
    def could_have_more(self) -> bool:
        return self.lacking > 0 and any(claim.spots < claim.most for claim in self.claims)

    def rank(self, claim: Claim) -> tuple[bool, int, int]:
        """The day with the lowest is next to get a spot. One that it only reaches into is a last resort."""
        weekday = (claim.date.weekday() + self._turn) % 7
        return claim.date not in self.order.days, claim.spots, SPREAD_OUT.index(weekday)

    def by_rank(self) -> list[Claim]:
        return sorted(self.claims, key=self.rank)


class Trial:
    def __init__(self, days: Mapping[date, Day], bookings: Sequence[Booking]) -> None:
        self._days = days
        self.promises = [booking for booking in bookings if booking.order.request.promised]
        self.booking_of = {claim: booking for booking in bookings for claim in booking.claims}
        self._weights = {claim: weight for day in days.values() for claim, weight in _weights(day).items()}
        rank_options(list(days.values()), self._expected())

    def keep_promises(self, bookings: Iterable[Booking]) -> None:
        """Whoever has the least of its promise is served next, so that all fall short in proportion."""
        placing = Placing(LONGEST_CHAIN, self._own_day_first)
        waiting = [(_part_kept(b), number, b) for number, b in enumerate(bookings) if b.lacking > 0]
        heapq.heapify(waiting)
        while waiting:
            _, number, booking = heapq.heappop(waiting)
            if placing.add(booking.by_rank()) and booking.lacking > 0:
                heapq.heappush(waiting, (_part_kept(booking), number, booking))

    def even_out(self) -> None:
        """Move promised spots from an order's fullest days to its emptiest, where there is room."""
        placing = Placing(LONGEST_CHAIN)
        for booking in self.promises:
            while any(self._move_from(claim, booking, placing) for claim in reversed(booking.by_rank())):
                pass

    def share(self, depth: int) -> None:
        """On each day, whoever has least for its shares is served next. `depth` is that of `Placing`."""
        placing, promised = Placing(depth), {claim for booking in self.promises for claim in booking.claims}
        sharing = [claim for claim in self._weights if claim not in promised]
        waiting = [(self._wealth(claim), number, claim) for number, claim in enumerate(sharing)]
        heapq.heapify(waiting)
        while waiting:
            _, number, claim = heapq.heappop(waiting)
            booking = self.booking_of.get(claim)
            if booking:
                added = booking.lacking > 0 and placing.add([claim])
            else:
                added = pour(claim, step) if (step := claim.most // MOST_STEPS) else placing.add([claim])
            if added:
                heapq.heappush(waiting, (self._wealth(claim), number, claim))

    def _wealth(self, claim: Claim) -> tuple[bool, float, int]:
        booking = self.booking_of.get(claim)
        is_last_resort, _, turn = booking.rank(claim) if booking else (False, 0, 0)
        return is_last_resort, claim.spots and (claim.spots + 0.5) * claim.length / self._weights[claim], turn

    def _own_day_first(self, claim: Claim) -> list[Claim]:
        return [claim, *(other for other in self.booking_of[claim].by_rank() if other is not claim)]

    def _move_from(self, claim: Claim, booking: Booking, placing: Placing) -> bool:
        if not claim.movable or claim.spots <= booking.approved[claim]:
            return False
        fuller = booking.rank(claim)[0], claim.spots - 1
        emptier = [other for other in booking.by_rank() if booking.rank(other)[:2] < fuller]
        if moved := bool(emptier) and placing.add(emptier):
            claim.take(claim.movable[-1])
        return moved

    def _expected(self) -> dict[Claim, float]:
        expected = {}
        for day in self._days.values():
            shares = sum(self._weights[claim] for claim in day.claims.values())
            seconds = sum(where.room for where in day.breaks)
            for claim in day.claims.values():
                booking = self.booking_of.get(claim)
                fair = seconds * self._weights[claim] / shares / claim.length
                expected[claim] = min(claim.most, booking.number / len(booking.claims) if booking else fair)
        return expected


def _part_kept(booking: Booking) -> float:
    return booking.spots and (booking.spots + 0.5) / booking.number


def _weights(day: Day) -> dict[Claim, float]:
    """An advertiser's campaigns split its shares."""
    campaigns = Counter(claim.firm for claim in day.claims.values() if claim.options)
    return {c: c.request.advertiser.weight / max(1, campaigns[c.firm]) for c in day.claims.values()}
