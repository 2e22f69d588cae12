"""Given who follows whom in a stretch of time, where the borders between them fall."""

from allocation.intervals import Interval

Claim = tuple[int, int, int, int, int, int]
"""A slot yet to be given its times.

(window opens, window closes, least length, most length, owner's other airtime, owner's weight).
"""


def lay_out(claims: list[Claim], start: int, end: int) -> list[Interval] | None:
    """Times for the claims, in their order, that leave their owners as equal, for their weights, as can be.

    Returns None if they cannot all have their least length between `start` and `end`.
    """
    earliest = []
    for opens, _, least, _, _, _ in claims:
        if start < opens:
            start = opens
        earliest.append(start)
        start += least
    latest = []
    for _, closes, least, _, _, _ in reversed(claims):
        if end > closes:
            end = closes
        latest.append(end)
        end -= least
    latest.reverse()

    slots: list[Interval] = []
    first = 0
    for index, claim in enumerate(claims):
        if earliest[index] + claim[2] > latest[index]:
            return None
        if index + 1 == len(claims) or latest[index] <= earliest[index + 1]:
            slots += _fill(claims, earliest, latest, first, index, earliest[first], latest[index])
            first = index + 1
    return slots


def _fill(
    claims: list[Claim], earliest: list[int], latest: list[int], first: int, last: int, start: int, end: int
) -> list[Interval]:
    """Cover `start` to `end` with the claims from `first` to `last`, as far as their most lengths go.

    Share the time as if there were no windows. The border that strays furthest from where the windows
    allow is then at its limit in the fairest layout, so fix it there and treat each side alike.
    """
    if first == last:
        return [(start, min(end, start + claims[first][3]))]
    lengths = _level(claims[first : last + 1], end - start)
    slots = []
    border = start
    worst = split = limit = 0
    for index in range(first, last):
        previous, border = border, border + lengths[index - first]
        slots.append((previous, border))
        if border - latest[index] > worst:
            worst, split, limit = border - latest[index], index, latest[index]
        elif earliest[index + 1] - border > worst:
            worst, split, limit = earliest[index + 1] - border, index, earliest[index + 1]
    if not worst:
        slots.append((border, border + lengths[-1]))
        return slots
    before = _fill(claims, earliest, latest, first, split, start, limit)
    return before + _fill(claims, earliest, latest, split + 1, last, limit, end)


def _level(claims: list[Claim], seconds: int) -> list[int]:
    """Give each its least length, then pour the other seconds in, poorest first."""
    lengths = []
    rising = []
    for index, (_, _, least, most, elsewhere, weight) in enumerate(claims):
        lengths.append(least)
        seconds -= least
        if most > least:
            rising.append(((least + elsewhere) / weight, index, least + elsewhere, weight))
    rising.sort()
    while rising:
        pool, shares, raised = seconds, 0, 0
        for _, _, airtime, weight in rising:
            if airtime * shares > pool * weight:
                break
            pool += airtime
            shares += weight
            raised += 1
        odd, full = seconds, None
        for entry in rising[:raised]:
            _, index, airtime, weight = entry
            extra = pool * weight // shares - airtime
            lengths[index] = claims[index][2] + extra
            odd -= extra
            if lengths[index] >= claims[index][3]:
                full = entry
        if full is None:
            for _, index, _, _ in rising[:odd]:
                lengths[index] += 1
            break
        # One that can take no more drops out, and the others share what it leaves.
        rising.remove(full)
        _, _, least, most, _, _ = claims[full[1]]
        lengths[full[1]] = most
        seconds -= most - least
    return lengths
