"""Filling the open days as the engine would: promises first, and then fair shares of what is left.

Of what promises leave, the advertiser that is furthest behind for its shares gets the next spot.
This is weighted fair queueing. An advertiser's level is its airtime less its balance, for each of its shares
and each day on which it can still take more. So a day that it does not ask for earns it nothing.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence

from allocation.week.board import Board, Claim, Reaches
from allocation.week.finding_room import Placing, pour, spread
from allocation.week.inputs import STRIDE, WEEK, Day, Order, Spot
from allocation.week.order_days import Booking, give_turns

LONGEST_CHAIN = 6

MOST_STEPS = 300
"""A request that could have more spots than this in a day gets them several at a time."""


class RoughPlan:
    """Call `keep_promises`, and then `share` if other requests matter to the question.

    An advertiser may have several orders, so long as no day counts for two of them.
    """

    def __init__(self, days: Mapping[int, Day], orders: Sequence[Order]) -> None:
        self._days, reaches = days, Reaches()
        self.boards = {n: Board(n, day, reaches) for n, day in days.items() if day.open_from is not None}
        self.bookings = {order: Booking(order) for order in orders}
        self._promises = [booking for order, booking in self.bookings.items() if order.promised]
        self._booking_of: dict[Claim, Booking] = {}
        fixed = {number: Counter(spot.name for spot in day.fixed) for number, day in days.items()}
        for order, booking in self.bookings.items():
            for number in sorted(days.keys() & {*order.days, *order.reaches}):
                if claim := self._claim(number, order.name):
                    booking.claims.append(claim)
                    self._booking_of[claim] = booking
                else:
                    booking.closed[number] = fixed[number][order.name]

        lengths = {a.name: a.min_length for day in days.values() for a in day.advertisers}
        give_turns({booking: lengths.get(order.name, 0) for order, booking in self.bookings.items()})
        ordered = {claim: b.order.number / len(b.claims) for claim, b in self._booking_of.items()}
        for number, board in self.boards.items():
            board.rank(ordered)
            for spot in days[number].fixed:
                self._fix(number, spot)

    def keep_promises(self, last: Collection[Order] = (), solve: bool = True) -> None:
        """The `last` get only what other promises leave. Without `solve`, some may seem not to fit."""
        first = [booking for booking in self._promises if booking.order not in last]
        later = [booking for booking in self._promises if booking.order in last]
        for booking in self._promises:
            booking.held_back = booking.order.make_goods
        self._put_back(first)
        for bookings, in_the_way in ((first, first), (later, self._promises)):
            self._fill(bookings)
            if solve and (short := [booking for booking in bookings if booking.could_have_more]):
                from allocation.week.cp_sat import make_room

                make_room(short, in_the_way)
        for booking in self._promises:
            booking.held_back = 0
        self._fill(booking for booking in self._promises if booking.order.make_goods)
        self._even_out()

    def share(self, balances: Mapping[str, float], depth: int = 0) -> None:
        """`balances` has the seconds by which each firm is behind. A spot may push `depth` others along."""
        self._put_back([booking for order, booking in self.bookings.items() if not order.promised])
        claims = []
        for number, board in self.boards.items():
            if is_unchanged := self._days[number].is_unchanged:
                self._keep_plain_requests(number)
            for claim in board.claims.values():
                booking = self._booking_of.get(claim)
                if not (booking.order.promised if booking else is_unchanged):
                    claims.append(claim)
        share(claims, self._booking_of, balances, depth)

    def spread(self) -> None:
        """For a question about the hours. Until this, spots are in whichever breaks are least wanted."""
        for board in self.boards.values():
            for claim in board.claims.values():
                spread(claim)

    def _claim(self, day: int, name: str) -> Claim | None:
        return self.boards[day].claims.get(name) if day in self.boards else None

    def _fix(self, day: int, spot: Spot) -> None:
        if not (claim := self._claim(day, spot.name)):
            return
        booking, where = self._booking_of.get(claim), claim.board.break_at(spot.start)
        if not where or not where.bit & claim.wanted:
            claim.count_outside()
        elif (booking and booking.order.promised) or spot in self._days[day].pins:
            claim.fix(where, spot.end - spot.start)
        elif booking:
            claim.count_outside()  # it counts towards its order, but a promise could push it out

    def _put_back(self, bookings: Sequence[Booking]) -> None:
        """Orders keep their spots on the days that have them. If it must shrink, one loses its last ones."""
        chosen, placing, seen, earlier = set(bookings), Placing(depth=0), Counter[Claim](), []
        for number, board in self.boards.items():
            for spot in self._days[number].previous:
                claim = board.claims.get(spot.name)
                if claim and self._booking_of.get(claim) in chosen:
                    seen[claim] += 1
                    earlier.append((seen[claim], claim, board.break_at(spot.start)))
        for _, claim, where in sorted(earlier, key=lambda each: each[0]):
            booking = self._booking_of[claim]
            if booking.lacking <= 0 or claim.spots >= claim.most:
                continue
            if where and claim.admits(where):
                claim.put(where)
            elif not placing.add([claim]):
                continue
            if self._days[claim.day].was_approved:
                booking.approved[claim] = claim.spots

    def _keep_plain_requests(self, day: int) -> None:
        for spot in self._days[day].previous:
            claim, where = self._claim(day, spot.name), self.boards[day].break_at(spot.start)
            if claim and claim not in self._booking_of and where and claim.admits(where):
                claim.fix(where, spot.end - spot.start)

    def _fill(self, bookings: Iterable[Booking]) -> None:
        """Whoever has the least of its promise is served next, so that all fall short in proportion."""
        placing = Placing(LONGEST_CHAIN, self._own_day_first)
        waiting = sorted((_part_kept(b), number, b) for number, b in enumerate(bookings) if b.lacking > 0)
        while waiting:
            _, number, booking = heapq.heappop(waiting)
            if placing.add(booking.by_rank()) and booking.lacking > 0:
                heapq.heappush(waiting, (_part_kept(booking), number, booking))

    def _own_day_first(self, claim: Claim) -> list[Claim]:
        return [claim, *(other for other in self._booking_of[claim].by_rank() if other is not claim)]

    def _even_out(self) -> None:
        """Move promised spots from an order's fullest days to its emptiest, where there is room."""
        placing = Placing(LONGEST_CHAIN)
        for booking in self._promises:
            while any(_move_from(claim, booking, placing) for claim in reversed(booking.by_rank())):
                pass


def _part_kept(booking: Booking) -> float:
    spots = booking.spots
    return (spots + 0.5) / booking.order.number if spots else 0


def _move_from(claim: Claim, booking: Booking, placing: Placing) -> bool:
    if not claim.movable or claim.spots <= booking.approved[claim]:
        return False
    fuller = booking.rank(claim)[0], claim.spots - 1
    emptier = [other for other in booking.claims if booking.rank(other)[:2] < fuller]
    if moved := bool(emptier) and placing.add(sorted(emptier, key=booking.rank)):
        claim.take(claim.movable[-1])
    return moved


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
