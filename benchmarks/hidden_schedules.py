"""Days whose orders are read off a schedule that is then thrown away, so that a perfect answer exists."""

from collections import defaultdict
from dataclasses import replace
from math import ceil
from random import Random

from allocation import Advertiser, Problem
from allocation.intervals import Interval

HOUR, DAY = 3600, 86400
MOST_IN_A_DAY = 120
"""Of the advertisers of a packed day. With more, its breaks could run into each other."""


class _Diary:
    """The hidden schedule of a radio day: which break each spot is in, under every rule."""

    def __init__(self, day: Problem) -> None:
        self._room = {(start, end): end - start for start, end in day.offered}
        self._heard: dict[str, list[int]] = defaultdict(list)
        self._claimed: set[tuple[str | None, Interval]] = set()

    def book(self, rng: Random, advertiser: Advertiser) -> bool:
        """Put one more spot into any break that can take it."""
        if not (spans := [span for span in self._room if self._admits(advertiser, span)]):
            return False
        span = rng.choice(spans)
        self._room[span] -= advertiser.min_length
        self._heard[advertiser.firm].append(span[0])
        if advertiser.category:
            self._claimed.add((advertiser.category, span))
        return True

    def _admits(self, advertiser: Advertiser, span: Interval) -> bool:
        return (
            self._room[span] >= advertiser.min_length
            and any(start <= span[0] and span[1] <= end for start, end in advertiser.windows)
            and (advertiser.category, span) not in self._claimed
            and all(abs(span[0] - start) >= advertiser.separation for start in self._heard[advertiser.firm])
        )


def bookable_spots(rng: Random, day: Problem) -> dict[str, int]:
    """How many spots each advertiser has when they book in turn, until each has enough or none fits."""
    diary = _Diary(day)
    asked = {advertiser.name: rng.choice([3, 4, 4, 6, 6, 8, 12]) for advertiser in day.advertisers}
    booked = dict.fromkeys(asked, 0)
    for turn in range(max(asked.values())):
        for advertiser in rng.sample(day.advertisers, len(asked)):
            if turn < asked[advertiser.name] and diary.book(rng, advertiser):
                booked[advertiser.name] += 1
    return booked


def packed(rng: Random, count: int, scale: int) -> Problem:
    """A television day as it aired: odd lengths, and daily limits that fill every break to the second."""
    days = scale * ceil(count / MOST_IN_A_DAY)
    starts = [start for day in range(days) for start in _break_starts(rng, count, day)]
    lengths: dict[int, int] = defaultdict(int)
    advertisers = []
    for index in range(count * scale):
        length = _odd_length(rng)
        aired = _aired_in(rng, starts, index % days)
        for start in aired:
            lengths[start] += length
        request = Advertiser(f"shop {index}", _hours_around(rng, aired), length, whole_spots=True)
        advertisers.append(replace(request, max_per_break=1, max_total=length * len(aired)))
    breaks = tuple((start, start + lengths[start]) for start in sorted(lengths))
    return Problem(DAY * days, tuple(advertisers), breaks)


def _break_starts(rng: Random, count: int, day: int) -> list[int]:
    """A break for every two advertisers, early in one of the half hours from 09:00."""
    halves = rng.sample(range(18, 48), min(30, count // 2 + 1))
    return [day * DAY + half * HOUR // 2 + rng.randrange(300) for half in halves]


def _odd_length(rng: Random) -> int:
    [(shortest, longest)] = rng.choices([(15, 15), (30, 30), (10, 35), (36, 75)], [1, 1, 7, 1])
    return rng.randint(shortest, longest)


def _aired_in(rng: Random, starts: list[int], day: int) -> list[int]:
    """The breaks of one advertiser's spots, which keep to one or two parts of the day."""
    own = [start for start in starts if start // DAY == day]
    centres = rng.choices(own, k=rng.choice([1, 2, 2]))
    own.sort(key=lambda start: min(abs(start - centre) for centre in centres))
    spots = min(len(own), rng.choice([1, 2, 3, 3, 3, 4, 5, 7, 8, 10]))
    return rng.sample(own[: 2 * spots], spots)


def _hours_around(rng: Random, aired: list[int]) -> tuple[Interval, ...]:
    """The hour of each spot, and one or two more on either side."""
    return tuple(
        (
            max(start // HOUR - rng.randint(1, 2), start // DAY * 24) * HOUR,
            min(start // HOUR + 1 + rng.randint(1, 2), start // DAY * 24 + 24) * HOUR,
        )
        for start in aired
    )
