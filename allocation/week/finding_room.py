"""Finding a break for one more spot, by moving others if need be."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from operator import attrgetter

from allocation.week.board import Board, Claim

_GOLDEN = 0.618  # its multiples lie evenly between 0 and 1, however many there are
_NEAR = 8

Elsewhere = Callable[[Claim], Sequence[Claim]]
"""Where a spot that has lost its break may go: its own claim, and perhaps its order's other days."""


def same_day(claim: Claim) -> Sequence[Claim]:
    return [claim]


class Placing:
    """A chain moves at most `depth` spots. A claim that a chain failed to move is not tried again."""

    def __init__(self, depth: int, elsewhere: Elsewhere = same_day) -> None:
        self._depth, self._elsewhere = depth, elsewhere
        self._stuck: set[Claim] = set()
        self._jammed: dict[tuple[Board, int], int] = defaultdict(int)
        """For a length of spot, the breaks in which whoever could make room for it is stuck."""

    def add(self, claims: Sequence[Claim]) -> bool:
        """Give a spot to the first of these that has room as things stand, or else for which room is made."""
        tried = set(claims)
        if not (found := self._add(claims, self._depth, tried) or any(map(_close_up, claims))):
            self._stuck |= tried
        return found

    def _add(self, claims: Sequence[Claim], depth: int, tried: set[Claim]) -> bool:
        for claim in claims:
            if claim.spots < claim.most and (where := claim.best_break()):
                claim.put(where)
                return True
        return depth > 0 and any(self._push_in(c, depth, tried) for c in claims if c.spots < c.most)

    def _push_in(self, claim: Claim, depth: int, tried: set[Claim]) -> bool:
        key = claim.board, claim.length
        for where in claim.board.among(claim.allowed & ~self._jammed[key]):
            lacking = claim.length - where.room
            loose = [other for other in where.spots if other.length >= lacking and other not in self._stuck]
            if not loose:
                self._jammed[key] |= where.bit
            for other in loose:
                if other in tried or where not in other.movable:
                    continue
                other.take(where)
                if claim.admits(where):
                    claim.put(where)
                    tried.add(other)
                    if self._add(self._elsewhere(other), depth - 1, tried):
                        return True
                    claim.take(where)
                other.put(where)
        return False


def _close_up(claim: Claim) -> bool:
    """Spots that are kept apart can block each other. With each as early as possible, one more may fit."""
    if not claim.separation or claim.spots >= claim.most:
        return False
    if not claim.wanted & claim.board.with_room[claim.length]:
        return False
    before = list(claim.movable)
    clear(claim)
    for where in sorted(claim.board.among(claim.with_room), key=attrgetter("start")):
        if claim.admits(where):
            claim.put(where)
            if len(claim.movable) > len(before):
                return True
    clear(claim)
    for where in before:
        claim.put(where)
    return False


def pour(claim: Claim, spots: int) -> bool:
    """Add up to so many spots at once. They cannot be moved again."""
    where = claim.best_break() if claim.spots < claim.most else None
    if where:
        room = min(where.room // claim.length, claim.left_in(where))
        claim.count(where, min(spots, room, claim.most - claim.spots))
    return where is not None


def clear(claim: Claim) -> None:
    for where in list(claim.movable):
        claim.take(where)


def spread(claim: Claim) -> None:
    """Move its spots apart over its breaks, as the engine would, where there is room."""
    count = len(claim.movable)
    breaks = sorted(claim.board.among(claim.wanted), key=attrgetter("start")) if count else []
    for number, here in enumerate(sorted(claim.movable, key=attrgetter("start"))):
        aim = (number + (claim.place + claim.day) * _GOLDEN % 1) * len(breaks) / count
        claim.take(here)
        nearest = sorted(range(len(breaks)), key=lambda place: abs(place + 0.5 - aim))[:_NEAR]
        claim.put(next((breaks[place] for place in nearest if claim.admits(breaks[place])), here))
