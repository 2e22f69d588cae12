"""A rough plan of some days: which break each spot is in, but not when in the break it airs."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise

from allocation.intervals import Interval, intersect
from scheduler.workflows.sales.week_grid import spans_overlapping
from scheduler.workflows.station.day_inputs import DayInputs, DayRequest


@dataclass(eq=False, slots=True)
class Break:
    start: int
    end: int
    room: int
    spots: dict["Claim", int] = field(default_factory=dict)
    demand: float = 0
    """About how many seconds would be asked of each of its seconds."""

    def seconds_of(self, claim: "Claim") -> float:
        """Slots of any length stretch over the room that is left."""
        seconds = self.spots[claim] * claim.length
        if claim.stretches:
            return seconds + self.room / sum(other.stretches for other in self.spots)
        return seconds


@dataclass(eq=False, slots=True)
class Option:
    """A break that a claim wants."""

    where: Break
    most: int
    """How many of the claim's spots it can hold."""
    near: list[Break]
    """The breaks that a spot here closes to its advertiser, this one among them."""


class Claim:
    """What one request asks of one day."""

    def __init__(self, on: date, asked: DayRequest, options: list[Option], closed: Counter[Break]) -> None:
        self.date, self.request, self.options, self.separation = on, asked.request, options, asked.separation
        self.length, self.firm = asked.request.min_length, asked.request.advertiser.name
        self.stretches = not asked.request.whole_spots and not asked.request.max_total
        self.category: str | None = None
        self.closed = closed
        """Shared by an advertiser's campaigns: how many of their spots are too near each break."""
        self.in_break = {option.where: option for option in options}
        self.most = self._within_limit(self._most_alone())
        self.spots = 0
        self.movable: list[Option] = []

    def admits(self, option: Option) -> bool:
        where = option.where
        if where.room < self.length or where.spots.get(self, 0) >= option.most or self.closed.get(where):
            return False
        return not self.category or not any(self.competes_with(other) for other in where.spots)

    def competes_with(self, other: "Claim") -> bool:
        return other.category == self.category and other.firm != self.firm and bool(self.category)

    def put(self, option: Option) -> None:
        self.movable.append(option)
        self.count(option, 1)

    def take(self, option: Option) -> None:
        self.movable.remove(option)
        self.count(option, -1)

    def count(self, option: Option, change: int) -> None:
        """Called alone, it adds a spot that cannot move."""
        where = option.where
        self.spots += change
        where.room -= change * self.length
        if left := where.spots.pop(self, 0) + change:
            where.spots[self] = left
        for near in option.near:
            self.closed[near] += change

    def count_outside(self) -> None:
        """Add a spot that is in no break here, such as one that has aired."""
        self.spots += 1
        self.most = self._within_limit(self.most + 1)

    def seconds(self) -> int:
        """Its airtime, counting each spot that is in no break here at the request's length."""
        breaks = [option.where for option in self.options if self in option.where.spots]
        outside = self.spots - sum(where.spots[self] for where in breaks)
        return round(outside * self.length + sum(where.seconds_of(self) for where in breaks))

    def in_order(self) -> list[Option]:
        return sorted(self.options, key=lambda option: option.where.start)

    def _most_alone(self) -> int:
        spots = free_from = 0
        for option in self.options:
            if option.where.start >= free_from:
                spots, free_from = spots + option.most, option.where.start + self.separation
        return spots

    def _within_limit(self, spots: int) -> int:
        return min(spots, self.request.max_total // self.length) if self.request.max_total else spots


class Day:
    """A day's breaks from the second `since` on, and the claims on them."""

    def __init__(self, inputs: DayInputs, since: int) -> None:
        self._spans = list(_spans(inputs, since))
        self._starts = [start for start, _ in self._spans]
        self.breaks = [Break(start, end, end - start) for start, end in self._spans]
        self._has_breaks = inputs.breaks is not None
        closed: dict[str, Counter[Break]] = defaultdict(Counter)
        self.claims = {}
        for asked in inputs.requests:
            advertiser = asked.request.advertiser
            apart = closed[advertiser.name] if asked.separation else Counter()
            claim = Claim(inputs.day.date, asked, self._options(asked), apart)
            claim.category = advertiser.category_key if self._has_breaks else None
            self.claims[asked.request.party] = claim

    def break_at(self, second: int) -> Break | None:
        found = self.breaks[spans_overlapping(self._spans, second, second + 1)]
        return found[0] if found else None

    def _options(self, asked: DayRequest) -> list[Option]:
        length, fitting = asked.request.min_length, dict[Break, int]()
        for opens, closes in asked.windows:
            for where in self.breaks[spans_overlapping(self._spans, opens, closes)]:
                if (spots := (min(closes, where.end) - max(opens, where.start)) // length) > 0:
                    fitting[where] = fitting.get(where, 0) + spots
        apart = asked.separation
        most = 1 if apart else self._has_breaks and asked.request.max_per_break
        return [
            Option(where, min(spots, most or spots), self._near(where.start, apart) if apart else [])
            for where, spots in fitting.items()
        ]

    def _near(self, start: int, apart: int) -> list[Break]:
        return self.breaks[
            bisect_right(self._starts, start - apart) : bisect_left(self._starts, start + apart)
        ]


def _spans(inputs: DayInputs, since: int) -> Iterator[Interval]:
    """A day without breaks is cut wherever a window begins or ends, so that each stretch is like a break."""
    if inputs.breaks is not None:
        yield from (span for span in inputs.breaks if span[0] >= since)
        return
    edges = {edge for asked in inputs.requests for window in asked.windows for edge in window}
    for start, end in intersect(inputs.offered, [(since, inputs.day.length)]):
        yield from pairwise([start, *sorted(edge for edge in edges if start < edge < end), end])


def rank_options(days: Sequence[Day], expected: dict[Claim, float]) -> None:
    """Have each claim try the least wanted breaks first. `expected` is about how many spots it will get."""
    for day in days:
        for claim in day.claims.values():
            for option in claim.options:
                seconds = option.where.end - option.where.start
                option.where.demand += expected[claim] * claim.length / len(claim.options) / seconds
        for claim in day.claims.values():
            claim.options.sort(key=lambda option: option.where.demand)
