"""What the station's rules leave open: the time that pins do not hold, and who may join a break."""

from collections import defaultdict
from collections.abc import Sequence
from math import inf

from allocation.intervals import Interval, merge, subtract
from allocation.paper.valuation import Valuation


class Limits:
    """Counts the slots in each break, for `max_per_break` and categories. It starts with the pins."""

    def __init__(self, valuations: Sequence[Valuation]) -> None:
        self._size = len(valuations)
        self._most = [valuation.per_break or inf for valuation in valuations]
        first: dict[str | int, int] = {}
        self.trade = [first.setdefault(v.category or owner, owner) for owner, v in enumerate(valuations)]
        """A number that only competitors share."""
        # Keyed by break and owner, or break and trade, folded into one number for speed.
        self._of_owner: dict[int, int] = defaultdict(int)
        self._of_trade: dict[int, int] = defaultdict(int)
        for owner, valuation in enumerate(valuations):
            for start, _ in valuation.advertiser.pinned:
                self.count(owner, valuation.break_of(start), 1)

    def count(self, owner: int, break_: int, change: int) -> None:
        row = break_ * self._size
        self._of_owner[row + owner] += change
        self._of_trade[row + self.trade[owner]] += change

    def admits(self, owner: int, break_: int) -> bool:
        """Whether `owner` may have one more slot in the break."""
        row = break_ * self._size
        own = self._of_owner.get(row + owner, 0)
        return own < self._most[owner] and own == self._of_trade.get(row + self.trade[owner], 0)

    def vacancies(self, owner: int, break_: int) -> float:
        """How many more slots `owner` may have in the break."""
        own = self._of_owner[break_ * self._size + owner]
        return self._most[owner] - own if self.admits(owner, break_) else 0

    def breached(self, owner: int, break_: int) -> bool:
        row = break_ * self._size
        own = self._of_owner[row + owner]
        return own > self._most[owner] or 0 < own < self._of_trade[row + self.trade[owner]]


def open_windows(valuations: Sequence[Valuation]) -> list[list[Interval]]:
    """Each one's wanted time without the pins, and without the breaks that pins close to it."""
    pins = merge(pin for valuation in valuations for pin in valuation.advertiser.pinned)
    if not pins:
        return [valuation.wanted for valuation in valuations]
    limits = Limits(valuations)
    return [
        [part for part in v.parts(subtract(v.wanted, pins)) if limits.admits(owner, v.break_of(part[0]))]
        for owner, v in enumerate(valuations)
    ]
