"""Given who follows whom in a stretch of time, where the borders between them fall."""

from allocation.intervals import Interval

Claim = tuple[int, int, int, int]
"""A slot yet to be given its times: (window opens, window closes, least length, owner's other airtime)."""


def lay_out(claims: list[Claim], start: int, end: int) -> list[Interval] | None:
    """Times for the claims, in their order, that leave their owners as equal as the windows allow.

    Returns None if they cannot all have their least length between `start` and `end`.
    """
    earliest = []
    for opens, _, least, _ in claims:
        if start < opens:
            start = opens
        earliest.append(start)
        start += least
    latest = []
    for _, closes, least, _ in reversed(claims):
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
    """Cover `start` to `end` with the claims from `first` to `last`.

    Share the time as if there were no windows. The border that strays furthest from where the windows
    allow is then at its limit in the fairest layout, so fix it there and treat each side alike.
    """
    if first == last:
        return [(start, end)]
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
        slots.append((border, end))
        return slots
    before = _fill(claims, earliest, latest, first, split, start, limit)
    return before + _fill(claims, earliest, latest, split + 1, last, limit, end)


def _level(claims: list[Claim], seconds: int) -> list[int]:
    """Give each its least length, then pour the other seconds in, poorest first."""
    lengths = []
    airtimes = []
    for _, _, least, elsewhere in claims:
        lengths.append(least)
        airtimes.append(least + elsewhere)
        seconds -= least
    raised = 0
    for airtime in sorted(airtimes):
        if airtime * raised > seconds:
            break
        seconds += airtime
        raised += 1
    level, odd = divmod(seconds, raised)
    for index, airtime in enumerate(airtimes):
        if airtime <= level:
            lengths[index] += level - airtime + (odd > 0)
            odd -= 1
    return lengths
