"""What the station's rules leave open: the time that pins do not hold, and who may join a break."""

from bisect import bisect_left, insort
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from math import inf

from allocation.intervals import Interval, merge, subtract
from allocation.paper.valuation import Valuation


class Limits:
    """Counts the slots in each break, pins included, for `max_per_break`, categories and separation.

    In the search, `owner` is the index of the entry that holds a slot. The problem's `owner` is a firm.
    """

    def __init__(self, valuations: Sequence[Valuation]) -> None:
        self._breaks = valuations[0].offered
        self._separation = [valuation.separation for valuation in valuations]
        self._size = len(valuations)
        self._most = [valuation.per_break or inf for valuation in valuations]
        self._trade = numbered(v.category or owner for owner, v in enumerate(valuations))
        """A number shared by those of one category."""
        self._side = numbered(zip(self._trade, (v.firm for v in valuations), strict=True))
        """A number shared by a firm's campaigns in one category. One side of a trade may be in a break."""
        sides = Counter(self._side)
        self._allied = [sides[side] > 1 for side in self._side]
        # Keyed by the break and an owner, side or trade, folded into one number for speed.
        self._of_owner: dict[int, int] = defaultdict(int)
        self._of_side: dict[int, int] = defaultdict(int)  # Only for sides of more than one.
        self._of_trade: dict[int, int] = defaultdict(int)
        by_firm: dict[str, list[Interval]] = defaultdict(list)
        self._heard = [by_firm[v.firm] if v.separation else None for v in valuations]
        """The break of each spot to be kept apart, in order. A firm's campaigns share one list."""
        for owner, valuation in enumerate(valuations):
            for start, _ in valuation.advertiser.pinned:
                self.count(owner, valuation.break_of(start), 1)

    def count(self, owner: int, break_: int, change: int) -> None:
        """Note one slot more, or with a `change` of -1, one fewer."""
        row = break_ * self._size
        self._of_owner[row + owner] += change
        self._of_trade[row + self._trade[owner]] += change
        if self._allied[owner]:
            self._of_side[row + self._side[owner]] += change
        if (heard := self._heard[owner]) is not None:
            span = self._breaks[break_]
            if change > 0:
                insort(heard, span)
            else:
                del heard[bisect_left(heard, span)]

    def admits(self, owner: int, break_: int) -> bool:
        """Whether `owner` may have one more slot in the break."""
        row = break_ * self._size
        own = self._of_owner.get(row + owner, 0)
        if own >= self._most[owner] or (self._heard[owner] and self.too_near(owner, break_)):
            return False
        friendly = self._of_side.get(row + self._side[owner], 0) if self._allied[owner] else own
        return friendly == self._of_trade.get(row + self._trade[owner], 0)

    def breached(self, owner: int, break_: int) -> bool:
        row = break_ * self._size
        own = self._of_owner[row + owner]
        if not own:
            return False
        if own > self._most[owner] or (self._heard[owner] and len(self.too_near(owner, break_)) > 1):
            return True
        friendly = self._of_side[row + self._side[owner]] if self._allied[owner] else own
        return friendly < self._of_trade[row + self._trade[owner]]

    def compete(self, owner: int, other: int) -> bool:
        return self._trade[owner] == self._trade[other] and self._side[owner] != self._side[other]

    def kept_apart(self, owner: int, other: int) -> bool:
        """Whether one separation holds for the spots of both."""
        return self._heard[owner] is not None and self._heard[owner] is self._heard[other]

    def too_near(self, owner: int, break_: int) -> list[Interval]:
        """The break of each spot that is too near this break, or in it, for the separation of `owner`."""
        return within(self._heard[owner] or [], self._breaks[break_][0], self._separation[owner])


def within(breaks: list[Interval], start: int, separation: int) -> list[Interval]:
    """Those of the sorted `breaks` that start less than `separation` seconds from `start`."""
    return breaks[bisect_left(breaks, (start - separation + 1,)) : bisect_left(breaks, (start + separation,))]


def numbered(keys: Iterable[Hashable]) -> list[int]:
    """A number for each key, counting from 0. Equal keys have the same number."""
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(key, len(numbers)) for key in keys]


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
