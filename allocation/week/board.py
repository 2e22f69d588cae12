"""A rough plan of one day: which break each spot is in.

A set of breaks is an int with a bit for each, and the least wanted break has the lowest. So a few
operations find the best break for a spot, however many breaks there are.
"""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, pairwise

from allocation.intervals import Interval, overlapping
from allocation.paper.valuation import Valuation
from allocation.problem.advertiser import Advertiser
from allocation.week.inputs import Day


@dataclass(eq=False, slots=True)
class Break:
    index: int
    start: int
    end: int
    room: int
    bit: int = 0
    spots: dict["Claim", int] = field(default_factory=dict)
    overrun: dict["Claim", int] = field(default_factory=dict)
    """The seconds by which slots that are known to be longer pass their minimum."""

    def seconds_of(self, claim: "Claim") -> float:
        """Slots of any length stretch over the room that is left."""
        seconds = self.spots[claim] * claim.length + self.overrun.get(claim, 0)
        if claim.stretches:
            return seconds + self.room / sum(other.stretches for other in self.spots)
        return seconds


class Reach:
    """What a request could have of some breaks, if it were alone."""

    def __init__(self, advertiser: Advertiser, spans: Sequence[Interval], has_breaks: bool) -> None:
        own, length = Valuation(advertiser, spans), advertiser.min_length
        self.in_day = own.most_airtime // length
        fitting: dict[int, int] = defaultdict(int)
        for start, end in own.wanted:
            if has_breaks:
                fitting[own.break_of(start)] += (end - start) // length
            else:
                for index in range(len(spans))[overlapping(spans, start, end)]:
                    fitting[index] = (spans[index][1] - spans[index][0]) // length
        self.in_break = {index: min(fit, own.per_break or fit) for index, fit in fitting.items() if fit}


Reaches = dict[tuple[tuple[Interval, ...], bool], dict[tuple[object, ...], Reach]]
"""By a day's breaks, and then by a request's terms. Most days are alike, and so are many requests."""


@dataclass(eq=False, slots=True)
class Heard:
    """The breaks that hold an advertiser's spots, in any campaign, and those that are too near them."""

    breaks: list[Break] = field(default_factory=list)
    too_near: int = 0


class Claim:
    """What one request asks of one day, and what it has there."""

    def __init__(self, board: "Board", advertiser: Advertiser, reach: Reach, heard: Heard) -> None:
        self.board, self.day, self.advertiser, self.reach = board, board.number, advertiser, reach
        self.length, self.firm, self.category = advertiser.min_length, advertiser.firm, advertiser.category
        self.place, self.separation = len(board.claims), advertiser.separation
        self.stretches = not advertiser.whole_spots and not advertiser.max_total
        self.spots, self.most = 0, reach.in_day
        self.wanted = 0
        self.movable: list[Break] = []
        self._filled = 0  # the breaks in which it has all that it may
        self._heard = heard

    @property
    def allowed(self) -> int:
        """The breaks in which its own rules allow one more spot."""
        return self.wanted & ~(self._filled | self._heard.too_near)

    @property
    def with_room(self) -> int:
        return self.allowed & self.board.with_room[self.length]

    def admits(self, where: Break) -> bool:
        return bool(where.bit & self.with_room) and not self.has_rival_in(where)

    def has_rival_in(self, where: Break) -> bool:
        if self.category:
            for other in where.spots:
                if other.category == self.category and other.firm != self.firm:
                    return True
        return False

    def best_break(self) -> Break | None:
        """The least wanted of those that it can have as things stand."""
        for where in self.board.among(self.with_room):
            if not self.has_rival_in(where):
                return where
        return None

    def left_in(self, where: Break) -> int:
        """How many more of its spots a break may hold."""
        return self.reach.in_break[where.index] - where.spots.get(self, 0)

    def put(self, where: Break) -> None:
        self.movable.append(where)
        self.count(where, 1)

    def take(self, where: Break) -> None:
        self.movable.remove(where)
        self.count(where, -1)

    def fix(self, where: Break, seconds: int) -> None:
        """Add a slot that cannot move."""
        self.count(where, 1)
        if (overrun := min(seconds - self.length, where.room)) > 0:
            where.overrun[self] = where.overrun.get(self, 0) + overrun
            self.board.use(where, overrun)

    def count(self, where: Break, change: int) -> None:
        self.spots += change
        self.board.use(where, change * self.length)
        if held := where.spots.pop(self, 0) + change:
            where.spots[self] = held
        if held < self.reach.in_break[where.index]:
            self._filled &= ~where.bit
        else:
            self._filled |= where.bit
        if self.separation:
            heard, near = self._heard, self.board.near(self.separation)
            if change > 0:
                heard.breaks.append(where)
                heard.too_near |= near[where.index]
            else:
                heard.breaks.remove(where)
                heard.too_near = 0
                for other in heard.breaks:
                    heard.too_near |= near[other.index]

    def count_outside(self) -> None:
        """Add a spot that is in no break here, such as one that has aired."""
        self.spots += 1
        limit = self.advertiser.max_total
        if not limit or (self.most + 1) * self.length <= limit:
            self.most += 1

    def seconds(self) -> int:
        """Its airtime, counting each spot that is in no break here at the request's length."""
        breaks = [where for where in self.board.breaks if self in where.spots]
        outside = self.spots - sum(where.spots[self] for where in breaks)
        return round(outside * self.length + sum(where.seconds_of(self) for where in breaks))


class Board:
    """The breaks that are still open on a day, and the claims on them. Call `rank` before placing a spot."""

    def __init__(self, number: int, day: Day, reaches: Reaches) -> None:
        self.number, self._spans, has_breaks = number, tuple(_spans(day)), day.breaks is not None
        self.breaks = [Break(i, start, end, end - start) for i, (start, end) in enumerate(self._spans)]
        self.claims: dict[str, Claim] = {}
        self.with_room: dict[int, int] = {}
        """For each length of spot, the breaks that have room for one."""
        self._ranked: list[Break] = []
        self._near: dict[int, list[int]] = {}
        known, heard = reaches.setdefault((self._spans, has_breaks), {}), defaultdict[str, Heard](Heard)
        for a in day.advertisers:
            terms = a.windows, a.min_length, a.whole_spots, a.max_per_break, a.max_total, a.separation
            if terms not in known:
                known[terms] = Reach(a, self._spans, has_breaks)
            self.claims[a.name] = Claim(self, a, known[terms], heard[a.firm] if a.separation else Heard())

    @cached_property
    def campaigns(self) -> Counter[str]:
        """How many of each firm's campaigns could be heard. They split its shares."""
        return Counter(claim.firm for claim in self.claims.values() if claim.reach.in_break)

    def rank(self, ordered: Mapping[Claim, float]) -> None:
        """Number the breaks by demand. `ordered` is about how many spots each order will have here."""
        weights = {c: c.advertiser.weight / max(1, self.campaigns[c.firm]) for c in self.claims.values()}
        per_share = sum(where.room for where in self.breaks) / (sum(weights.values()) or 1)
        asked: dict[Reach, float] = defaultdict(float)
        for claim, weight in weights.items():
            spots = ordered.get(claim, per_share * weight / claim.length)
            asked[claim.reach] += min(claim.most, spots) * claim.length
        demand = [0.0] * len(self.breaks)
        for reach, seconds in asked.items():
            for index in reach.in_break:
                demand[index] += seconds / len(reach.in_break)

        self._ranked = sorted(self.breaks, key=lambda where: demand[where.index] / where.room)
        for place, where in enumerate(self._ranked):
            where.bit = 1 << place
        wanted = {reach: sum(self.breaks[index].bit for index in reach.in_break) for reach in asked}
        for claim in self.claims.values():
            claim.wanted = wanted[claim.reach]
        for length in {claim.length for claim in self.claims.values()}:
            self.with_room[length] = sum(where.bit for where in self.breaks if where.room >= length)

    def among(self, breaks: int) -> Iterator[Break]:
        """The members of a set, with the least wanted first."""
        while breaks:
            lowest = breaks & -breaks
            yield self._ranked[lowest.bit_length() - 1]
            breaks ^= lowest

    def break_at(self, second: int) -> Break | None:
        found = self.breaks[overlapping(self._spans, second, second + 1)]
        return found[0] if found else None

    def near(self, apart: int) -> list[int]:
        """For each break, those that start less than so many seconds from it, itself among them."""
        if apart not in self._near:
            starts = [where.start for where in self.breaks]
            before = [0, *accumulate(where.bit for where in self.breaks)]
            self._near[apart] = [
                before[bisect_left(starts, start + apart)] - before[bisect_right(starts, start - apart)]
                for start in starts
            ]
        return self._near[apart]

    def use(self, where: Break, seconds: int) -> None:
        before = where.room
        after = where.room = before - seconds
        for length in self.with_room:
            if (before >= length) != (after >= length):
                self.with_room[length] ^= where.bit


def _spans(day: Day) -> Iterator[Interval]:
    """A day without breaks is cut wherever a window begins or ends, so that each stretch is like a break."""
    since = day.open_from or 0
    if day.breaks is not None:
        yield from (span for span in day.breaks if span[0] >= since)
    else:
        edges = {edge for advertiser in day.advertisers for window in advertiser.windows for edge in window}
        yield from pairwise(sorted(edge for edge in {since, *edges, day.length} if edge >= since))
