"""Pairing two lists of times, in order."""

from bisect import bisect_left
from collections.abc import Sequence

NEIGHBOURS = 4
"""On each side. Looking no further keeps the work in proportion to the lists."""

_Chain = tuple[int, int, "_Chain"] | None


def align(planned: Sequence[int], played: Sequence[int], within: int) -> list[tuple[int, int]]:
    """Places in the two sorted lists: as many pairs as can be, and of those the closest.

    Taking the nearest first would go wrong on a day that runs late throughout.
    """
    reward = within * (len(played) + 1)
    best: list[tuple[int, _Chain]] = [(0, None)]  # for each number of planned times that may be used
    for place, at in enumerate(played):
        middle = bisect_left(planned, at)
        first, stop = max(0, middle - NEIGHBOURS), min(len(planned), middle + NEIGHBOURS)
        best += [best[-1]] * (stop + 1 - len(best))
        for other in reversed(range(first, stop)):
            score, chain = best[other]
            if (apart := abs(planned[other] - at)) <= within and score + reward - apart > best[other + 1][0]:
                best[other + 1] = score + reward - apart, (other, place, chain)
        for count in range(first + 1, stop + 1):
            if best[count][0] <= best[count - 1][0]:
                best[count] = best[count - 1]
    pairs, chain = [], best[-1][1]
    while chain:
        other, place, chain = chain
        pairs.append((other, place))
    return pairs[::-1]
