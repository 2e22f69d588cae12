"""An order in the rough plan, and the days on which its odd spots fall."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from math import ceil
from zlib import crc32

from allocation.week.board import Claim
from allocation.week.inputs import STRIDE, WEEK, Order


@dataclass(eq=False)
class Booking:
    order: Order
    claims: list[Claim] = field(default_factory=list)
    """One for each of its open days."""
    closed: Counter[int] = field(default_factory=Counter)
    """Its spots on each of its other days."""
    approved: Counter[Claim] = field(default_factory=Counter)
    """So many spots of each claim are approved, and stay on their day unless a promise needs the room."""
    turns: Mapping[int, int] = field(default_factory=dict)
    """Of the days that it asks for, those with the lowest get its odd spots."""
    held_back: int = 0
    """So many of its spots are not to be placed yet."""

    @property
    def spots(self) -> int:
        return self.closed.total() + sum([claim.spots for claim in self.claims])

    @property
    def lacking(self) -> int:
        return self.order.number - self.held_back - self.spots

    @property
    def could_have_more(self) -> bool:
        return self.lacking > 0 and any(claim.spots < claim.most for claim in self.claims)

    def spare(self, claim: Claim) -> int:
        """What the plan could not place is offered on every day, for the engine may decide otherwise."""
        days = [other for other in self.claims if other.spots < other.most]
        return ceil(self.lacking / len(days)) if self.lacking > 0 and claim in days else 0

    def rank(self, claim: Claim) -> tuple[bool, int, int]:
        """The day with the lowest is next to get a spot. One that it only reaches into is a last resort."""
        return claim.day not in self.turns, claim.spots, self.turns.get(claim.day, 0)

    def by_rank(self) -> list[Claim]:
        return sorted(self.claims, key=self.rank)


def give_turns(lengths: Mapping[Booking, int]) -> None:
    """Choose each order's days for its odd spots, given the length of its spots.

    They lie evenly, as a line's pixels do, and move on by a day each week. That leaves only the day to
    start from. An order goes on as it has begun, and a new one takes the lightest days. Orders that ask for
    the same days move in step, so it is among those that a level load lasts.
    """
    in_all, by_days = Counter[int](), defaultdict[tuple[int, ...], Counter[int]](Counter)
    for booking in sorted(lengths, key=lambda each: (not each.order.heard, -lengths[each], each.order.name)):
        if days := booking.order.days:
            loads = by_days[tuple(days)], in_all
            booking.turns = _best_turns(booking, loads)
            for load in loads:
                load.update(dict.fromkeys(_odd_days(booking.order, booking.turns), lengths[booking]))


def _best_turns(booking: Booking, loads: tuple[Counter[int], ...]) -> dict[int, int]:
    order, count = booking.order, len(booking.order.days)
    each, odd = divmod(order.number, count)
    by_weekday = {day % WEEK: day for day in order.days}

    def spots_on(turn: int) -> int:
        return each + 1 if turn < odd else each

    def cost(turns: Mapping[int, int]) -> tuple[int, ...]:
        closed = sum(
            abs(spots_on(turns[day]) - spots) for day, spots in booking.closed.items() if day in turns
        )
        other_weeks = 0
        for day, spots in order.heard.items():
            if (own := by_weekday.get(day % WEEK)) is not None:
                turn = (turns[own] + (day - own) // WEEK * odd) % count
                other_weeks += abs(spots_on(turn) - spots)
        return closed, other_weeks, *(sum(load[day] for day in _odd_days(order, turns)) for load in loads)

    # Without odd spots, turns only say where a full day's spots go, which should differ between orders.
    step, choices = (odd, min(count, WEEK)) if odd else (STRIDE, 1)
    first = crc32(order.name.encode())
    starts = range(first, first + choices)
    return min(({day: n * step % count for n, day in enumerate(order.days, s)} for s in starts), key=cost)


def _odd_days(order: Order, turns: Mapping[int, int]) -> list[int]:
    return [day for day, turn in turns.items() if turn < order.number % len(turns)]
