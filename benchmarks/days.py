"""Fresh days of eight kinds, at any size. The same arguments always give the same day."""

from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate, pairwise
from random import Random

from allocation import Advertiser, Problem
from allocation.intervals import Interval
from benchmarks.hidden_schedules import bookable_spots, packed

MINUTE, HOUR, DAY = 60, 3600, 86400

# From the first hour to the last of a broadcast day that starts at 05:00, and how often each is asked for.
DAYPARTS = {(1, 5): 13, (5, 10): 10, (10, 14): 12, (14, 19): 2, (19, 24): 1, (1, 14): 3, (0, 24): 1}


def generate(kind: str, advertisers: int, seed: int = 0, scale: int = 1) -> Problem:
    """A day of one of the KINDS. `scale` multiplies length and advertisers, so it stays as crowded."""
    return KINDS[kind](Random(f"{kind} {advertisers} {seed}"), advertisers, scale)


def _breaks(rng: Random, count: int, scale: int) -> Problem:
    """A radio station: a few breaks an hour, and requests that crowd into the popular dayparts."""
    if count <= 20:
        minutes, lengths = [20, 50], [90, 120]
    elif count <= 80:
        minutes, lengths = [20, 35, 50], [120, 180, 240]
    else:
        minutes, lengths = [5, 20, 35, 50], [150, 180, 240]
    starts = [hour * HOUR + minute * MINUTE for hour in range(24 * scale) for minute in minutes]

    def window() -> Interval:
        if rng.random() < 0.6:
            [(first, last)] = rng.choices(list(DAYPARTS), list(DAYPARTS.values()))
            start, end = first * HOUR, last * HOUR
        else:
            start = rng.randrange(0, 18 * HOUR + 1, 30 * MINUTE)
            end = start + rng.choice([60, 90, 120, 180]) * MINUTE
        return _on_any_day(rng, scale, start, end)

    requests = [
        (
            [window() for _ in range(rng.choice([1, 1, 1, 2, 2, 3]))],
            rng.choice([15, 20, 30, 30, 30, 45, 60, 60]),
        )
        for _ in range(count * scale)
    ]
    return _problem(scale, requests, tuple((start, start + rng.choice(lengths)) for start in starts))


def _spots(rng: Random, count: int, scale: int) -> Problem:
    """The radio station with its rules: whole spots, limits, weights and competitors."""
    day = _breaks(rng, count, scale)
    return replace(day, advertisers=tuple(_ruled(rng, a, day, whole=True) for a in day.advertisers))


def _mixed(rng: Random, count: int, scale: int) -> Problem:
    """The same, but half of the advertisers take slots of any length."""
    day = _breaks(rng, count, scale)
    advertisers = (_ruled(rng, a, day, whole=rng.random() < 0.5) for a in day.advertisers)
    return replace(day, advertisers=tuple(advertisers))


def _ruled(rng: Random, plain: Advertiser, day: Problem, whole: bool) -> Advertiser:
    trades = max(2, len(day.advertisers) // 6)
    return replace(
        plain,
        whole_spots=whole,
        max_per_break=rng.choice([1, 1, 1, 1, 1, 2]) if whole else None,
        max_total=plain.min_length * rng.randint(2, 12) if rng.random() < 0.4 else None,
        weight=rng.choice([2, 3]) if rng.random() < 0.25 else 1,
        category=f"trade {rng.randrange(trades)}" if rng.random() < 0.5 else None,
    )


def _orders(rng: Random, count: int, scale: int) -> Problem:
    """The radio station's order book. Five in six are promised their spots, and all promises can be kept."""
    day = _campaigns(rng, count, scale)
    spots = bookable_spots(rng, day)
    sold = (_promised(a, spots[a.name]) if rng.random() < 5 / 6 else a for a in day.advertisers)
    return replace(day, advertisers=tuple(sold))


def _oversold(rng: Random, count: int, scale: int) -> Problem:
    """Only those of such a day who have a promise, each sold half as much again."""
    day = _orders(rng, count, scale)
    sold = (_promised(a, 3 * a.promised // a.min_length // 2) for a in day.advertisers if a.promised)
    return replace(day, advertisers=tuple(sold) or day.advertisers)


def _campaigns(rng: Random, count: int, scale: int) -> Problem:
    """Whole spots, kept apart. Every seventh entry and the one before it are campaigns of one owner."""
    day = _breaks(rng, count, scale)
    trades = max(2, len(day.advertisers) // 6)
    entries: list[Advertiser] = []
    for index, plain in enumerate(day.advertisers):
        separation = rng.choice([10, 25, 55]) * MINUTE
        category = f"trade {rng.randrange(trades)}" if rng.random() < 0.5 else None
        owner = None
        if index % 7 == 6:
            entries[-1] = sister = replace(entries[-1], owner=f"owner {index}")
            separation, category, owner = sister.separation, sister.category, sister.owner
        entries.append(
            replace(plain, whole_spots=True, separation=separation, category=category, owner=owner)
        )
    breaks = day.breaks
    if count <= 80:
        breaks = tuple((start, start + rng.choice([90, 120])) for start, _ in day.offered)
    return replace(day, advertisers=tuple(entries), breaks=breaks)


def _promised(advertiser: Advertiser, spots: int) -> Advertiser:
    seconds = spots * advertiser.min_length
    return replace(advertiser, promised=seconds, max_total=seconds or None)


def _open(rng: Random, count: int, scale: int) -> Problem:
    """The paper's setting: the whole day is on offer, and its middle is wanted most."""
    if count <= 16:
        minimums = [600, 900, 1800, 2700]
    elif count <= 80:
        minimums = [60, 300, 600, 900]
    elif count <= 400:
        minimums = [15, 30, 60, 120, 180]
    else:
        minimums = [10, 15, 20, 30]

    def window(least: int) -> Interval:
        length = rng.randint(max(least, 15 * MINUTE), 3 * HOUR)
        start = int(rng.triangular(0, DAY - length))
        return _on_any_day(rng, scale, start, start + length)

    chosen = rng.choices(minimums, k=count * scale)
    return _problem(scale, [([window(least) for _ in range(rng.randint(2, 5))], least) for least in chosen])


def _tight(rng: Random, count: int, scale: int) -> Problem:
    """A jigsaw: a schedule of equal shares that fills the day, hidden by wider windows and by decoys."""
    length, everyone = DAY * scale, range(count * scale)
    shares = pairwise(DAY * owner // count for owner in range(len(everyone) + 1))
    sizes = [_split(rng, end - start) for start, end in shares]
    pieces = [(owner, size) for owner in everyone for size in sizes[owner]]
    rng.shuffle(pieces)

    requests: list[tuple[list[Interval], int]] = [([], min(own)) for own in sizes]
    for (owner, size), end in zip(pieces, accumulate(size for _, size in pieces), strict=True):
        windows, least = requests[owner]
        windows.append((max(0, end - size - rng.randint(0, least)), min(length, end + rng.randint(0, least))))
    for windows, least in requests:
        for _ in range(3):
            size = rng.randint(least, 2 * least)
            start = rng.randint(0, length - size)
            windows.append((start, start + size))
    return _problem(scale, requests)


def _split(rng: Random, seconds: int) -> list[int]:
    """Two to four lengths, not far from equal, that add up to `seconds`."""
    marks = list(accumulate((rng.uniform(1, 2) for _ in range(rng.randint(2, 4))), initial=0.0))
    cuts = sorted({round(seconds * mark / marks[-1]) for mark in marks})
    return [end - start for start, end in pairwise(cuts)]


def _on_any_day(rng: Random, days: int, start: int, end: int) -> Interval:
    offset = DAY * rng.randrange(days)
    return offset + start, offset + end


def _problem(
    days: int, requests: list[tuple[list[Interval], int]], breaks: tuple[Interval, ...] | None = None
) -> Problem:
    advertisers = (Advertiser(f"shop {i}", tuple(own), least) for i, (own, least) in enumerate(requests))
    return Problem(DAY * days, tuple(advertisers), breaks)


ORDER_KINDS = ("orders", "oversold")
"""These days have promises, separation and owners."""
RULED_KINDS = ("spots", "mixed", *ORDER_KINDS)
"""The paper's own methods take none of these days."""
SPOT_KINDS = (*RULED_KINDS, "packed")
"""These days have whole spots."""

KINDS: dict[str, Callable[[Random, int, int], Problem]] = {
    "breaks": _breaks,
    "open": _open,
    "tight": _tight,
    "spots": _spots,
    "mixed": _mixed,
    "orders": _orders,
    "oversold": _oversold,
    "packed": packed,
}
