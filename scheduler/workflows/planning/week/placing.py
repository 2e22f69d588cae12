"""Finding a break for one more spot, by moving others if need be."""

from collections.abc import Callable, Sequence

from scheduler.workflows.planning.week.board import Claim

Elsewhere = Callable[[Claim], Sequence[Claim]]
"""Where a spot that has lost its break may go: its own claim, and perhaps its order's other days."""


def same_day(claim: Claim) -> Sequence[Claim]:
    return [claim]


class Placing:
    """A chain moves at most `depth` spots. A claim that a chain failed to move is not tried again."""

    def __init__(self, depth: int, elsewhere: Elsewhere = same_day) -> None:
        self._depth, self._elsewhere = depth, elsewhere
        self._stuck: set[Claim] = set()

    def add(self, claims: Sequence[Claim]) -> bool:
        """Give a spot to the first of these that has room as things stand, or else for which room is made."""
        tried = set(claims)
        if not (found := self._add(claims, self._depth, tried) or any(map(_close_up, claims))):
            self._stuck |= tried
        return found

    def _add(self, claims: Sequence[Claim], depth: int, tried: set[Claim]) -> bool:
        claims = [claim for claim in claims if claim.spots < claim.most]
        for claim in claims:
            for option in claim.options:
                if option.where.room >= claim.length and claim.admits(option):
                    claim.put(option)
                    return True
        return bool(depth) and any(self._push_in(claim, depth, tried) for claim in claims)

    def _push_in(self, claim: Claim, depth: int, tried: set[Claim]) -> bool:
        for option in claim.options:
            where = option.where
            if where.spots.get(claim, 0) >= option.most or claim.closed.get(where):
                continue
            for other in list(where.spots):
                if other in tried or other in self._stuck or where.room + other.length < claim.length:
                    continue
                if (held := other.in_break[where]) not in other.movable:
                    continue
                other.take(held)
                if claim.admits(option):
                    claim.put(option)
                    tried.add(other)
                    if self._add(self._elsewhere(other), depth - 1, tried):
                        return True
                    claim.take(option)
                other.put(held)
        return False


def _close_up(claim: Claim) -> bool:
    """Spots that are kept apart can block each other. With each as early as possible, one more may fit."""
    if not claim.separation or claim.spots >= claim.most:
        return False
    before = list(claim.movable)
    clear(claim)
    for option in claim.in_order():
        if claim.admits(option):
            claim.put(option)
            if len(claim.movable) > len(before):
                return True
    clear(claim)
    for option in before:
        claim.put(option)
    return False


def pour(claim: Claim, spots: int) -> bool:
    """Add up to so many spots at once. They cannot be moved again."""
    for option in claim.options:
        if claim.spots < claim.most and claim.admits(option):
            room = min(option.where.room // claim.length, option.most - option.where.spots.get(claim, 0))
            claim.count(option, min(spots, room, claim.most - claim.spots))
            return True
    return False


def clear(claim: Claim) -> None:
    for option in list(claim.movable):
        claim.take(option)
