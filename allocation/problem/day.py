"""What there is to share out and who wants it, checked as it is built."""

from bisect import bisect_left, bisect_right
from collections import Counter
from dataclasses import dataclass
from itertools import islice
from reprlib import repr as short_repr
from typing import Any, Self

from allocation.intervals import Interval, merge
from allocation.problem.advertiser import MOST_INTERVALS, MOST_SECONDS, Advertiser
from allocation.problem.fields import (
    InvalidProblem,
    check_limit,
    check_whole,
    read_arguments,
    read_intervals,
    read_list,
)
from allocation.problem.rule_checks import broken_rules

__all__ = ["Advertiser", "InvalidProblem", "Problem"]

# Each of these drives time or memory, and lies far above what a station needs.
MOST_ADVERTISERS = 10_000
MOST_BREAKS = 5_000
MOST_OVERLAPS = 4_000_000  # of a window with a break

MOST_CLASHES_NAMED = 5
_INTERVAL_FIELDS = {"windows": "windows", "pinned": "pinned slots", "previous": "previous slots"}


@dataclass(frozen=True)
class Problem:
    """A day of `length` seconds. Only `breaks` are on offer, or the whole day when that is None."""

    length: int
    advertisers: tuple[Advertiser, ...]
    breaks: tuple[Interval, ...] | None = None

    def __post_init__(self) -> None:
        check_whole("length", self.length, least=1)
        check_limit("length", self.length, MOST_SECONDS, "seconds")
        object.__setattr__(self, "advertisers", tuple(self.advertisers))
        check_limit("advertisers", len(self.advertisers), MOST_ADVERTISERS, "entries")
        if self.breaks is not None:
            breaks = merge(read_intervals("breaks", self.breaks, MOST_BREAKS))
            object.__setattr__(self, "breaks", tuple(breaks))
        self._check_within_day("breaks", self.offered)
        self._check_advertisers()
        self._check_campaigns()
        self._check_overlaps()
        self._check_pins()

    @property
    def offered(self) -> tuple[Interval, ...]:
        """The time on offer."""
        return ((0, self.length),) if self.breaks is None else self.breaks

    @property
    def keeps_balances(self) -> bool:
        """Whether the day is one of a run. An advertiser that states no balance then has one of zero."""
        return any(advertiser.balance is not None for advertiser in self.advertisers)

    @property
    def has_filler(self) -> bool:
        return any(advertiser.filler for advertiser in self.advertisers)

    @classmethod
    def from_dict(cls, data: object) -> Self:
        """Read the JSON form. Raises InvalidProblem, naming the field at fault."""
        given = read_arguments("problem", data, cls)
        advertisers = []
        counts: Counter[str] = Counter()
        for index, item in enumerate(read_list("advertisers", given["advertisers"], MOST_ADVERTISERS)):
            arguments = read_arguments(f"advertisers[{index}]", item, Advertiser)
            try:
                advertisers.append(Advertiser(**arguments))
            except InvalidProblem as error:
                raise InvalidProblem(f"advertisers[{index}].{error}") from None
            # Counted on the way, so that a huge problem is refused before all of it is read.
            _count_intervals(counts, arguments)
        return cls(given["length"], tuple(advertisers), given.get("breaks"))

    def to_dict(self) -> dict[str, Any]:
        breaks = {} if self.breaks is None else {"breaks": [list(b) for b in self.breaks]}
        return {"length": self.length, **breaks, "advertisers": [a.to_dict() for a in self.advertisers]}

    def _check_advertisers(self) -> None:
        names = set()
        counts: Counter[str] = Counter()
        for index, advertiser in enumerate(self.advertisers):
            _count_intervals(counts, vars(advertiser))
            for field in _INTERVAL_FIELDS:
                self._check_within_day(f"advertisers[{index}].{field}", getattr(advertiser, field))
            for field in ("category", "separation"):
                if getattr(advertiser, field) and self.breaks is None:
                    raise InvalidProblem(f"advertisers[{index}].{field}: needs breaks")
            if advertiser.name in names:
                raise InvalidProblem(
                    f"advertisers[{index}].name: {short_repr(advertiser.name)} is used twice"
                )
            names.add(advertiser.name)

    def _check_campaigns(self) -> None:
        """An owner has one weight, and one separation in the campaigns that state any."""
        for field in ("weight", "separation"):
            first: dict[str, Advertiser] = {}
            for index, advertiser in enumerate(self.advertisers):
                if not (own := getattr(advertiser, field)):
                    continue
                other = first.setdefault(advertiser.firm, advertiser)
                if own != getattr(other, field):
                    raise InvalidProblem(
                        f"advertisers[{index}].{field}: {advertiser.name} has {own} and {other.name} has "
                        f"{getattr(other, field)}, but campaigns of one owner must have the same"
                    )

    def _check_overlaps(self) -> None:
        windows = (window for advertiser in self.advertisers for window in advertiser.windows)
        starts, ends = [start for start, _ in self.offered], [end for _, end in self.offered]
        overlaps = sum(bisect_left(starts, end) - bisect_right(ends, start) for start, end in windows)
        check_limit("breaks", overlaps, MOST_OVERLAPS, "overlaps between a window and a break")

    def _check_pins(self) -> None:
        """The pins hold together if, taken as a schedule, they break no rule."""
        pins = {advertiser.name: advertiser.pinned for advertiser in self.advertisers if advertiser.pinned}
        if clashes := list(islice(broken_rules(self.advertisers, self.offered, pins), MOST_CLASHES_NAMED)):
            raise InvalidProblem(f"pinned: these slots cannot all be kept. {' '.join(map(str, clashes))}")

    def _check_within_day(self, field: str, intervals: tuple[Interval, ...]) -> None:
        if (last := max((end for _, end in intervals), default=0)) > self.length:
            raise InvalidProblem(f"{field}: {last} is after the day ends at {self.length}")


def _count_intervals(counts: Counter[str], request: dict[str, Any]) -> None:
    for field, things in _INTERVAL_FIELDS.items():
        counts[field] += len(request.get(field, ()))
        check_limit("advertisers", counts[field], MOST_INTERVALS, f"{things} in all")
