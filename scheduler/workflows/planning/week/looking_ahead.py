"""From the week as it stands to a rough plan of its open days."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date

from scheduler.workflows.planning.week.board import Claim, Day
from scheduler.workflows.planning.week.placing import Placing
from scheduler.workflows.planning.week.standing import DayState, Spot, Week
from scheduler.workflows.planning.week.trial import Booking, Trial


class Outlook:
    """The rough plan. Call `keep_promises`, and then `share` if other requests matter to the question."""

    def __init__(self, week: Week, states: Mapping[date, DayState]) -> None:
        self._states = {on: state for on, state in states.items() if state.open_from is not None}
        self.days = {on: Day(state.inputs, state.open_from or 0) for on, state in self._states.items()}
        self.bookings = {order: Booking(order) for order in week.orders if order.number is not None}
        for on, day in self.days.items():
            for party, claim in day.claims.items():
                order = week.order_on.get((on, party))
                if order and order.number is not None:
                    self.bookings[order].claims.append(claim)
                elif claim.request.spots_per_week:
                    claim.most = 0  # the day counts for the campaign's other request
        self._trial = Trial(self.days, list(self.bookings.values()))
        for on, state in states.items():
            for spot in state.fixed:
                order = week.order_on.get((on, spot.party))
                if not self._fix(on, spot) and order in self.bookings:
                    self.bookings[order].elsewhere += 1

    def keep_promises(self, last: Sequence[Booking] = (), solve: bool = True) -> None:
        """The `last` get only what other promises leave. Without `solve`, some may seem not to fit."""
        promises = self._trial.promises
        first = [booking for booking in promises if booking not in last]
        self._put_back(first)
        for bookings in (first, last):
            self._trial.keep_promises(bookings)
            if solve and (short := [booking for booking in bookings if booking.could_have_more]):
                from scheduler.workflows.planning.week.solving import make_room

                make_room(short, promises if bookings is last else bookings)
        self._trial.even_out()

    def share(self, depth: int) -> None:
        self._put_back([booking for booking in self.bookings.values() if not booking.order.request.promised])
        self._trial.share(depth)

    def _fix(self, on: date, spot: Spot) -> bool:
        """Count a spot that cannot move. Says whether it belongs to a claim."""
        claim = self.days[on].claims.get(spot.party) if on in self.days else None
        if claim is None:
            return False
        where = self.days[on].break_at(spot.start)
        option = claim.in_break.get(where) if where else None
        # A promise could push out any other spot that is only approved, and not pinned.
        if option and (claim.request.promised or spot in self._states[on].pins):
            claim.count(option, 1)
        elif option is None or claim in self._trial.booking_of:
            claim.count_outside()
        return True

    def _put_back(self, bookings: Sequence[Booking]) -> None:
        """Orders keep their spots on the days that have them. If it must shrink, one loses its last ones."""
        chosen, placing = set(bookings), Placing(depth=0)
        earlier = []
        for on, state in self._states.items():
            seen = Counter[Claim]()
            for spot in state.previous:
                claim = self.days[on].claims.get(spot.party)
                if claim and self._trial.booking_of.get(claim) in chosen:
                    seen[claim] += 1
                    earlier.append(
                        (seen[claim], claim, self.days[on].break_at(spot.start), state.was_approved)
                    )
        for _, claim, where, was_approved in sorted(earlier, key=lambda each: each[0]):
            booking, option = self._trial.booking_of[claim], claim.in_break.get(where) if where else None
            if booking.lacking <= 0 or claim.spots >= claim.most:
                continue
            if option and claim.admits(option):
                claim.put(option)
            elif not placing.add([claim]):
                continue
            if was_approved:
                booking.approved[claim] = claim.spots
