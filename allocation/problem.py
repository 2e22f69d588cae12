"""What there is to share out and who wants it, checked as it is built."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from dataclasses import MISSING, dataclass, fields
from reprlib import repr as brief
from typing import Any, Self

from allocation.intervals import Interval, merge

# Each of these drives time or memory, and lies far above what a station needs.
MOST_SECONDS = 14 * 86_400
MOST_ADVERTISERS = 10_000
MOST_BREAKS = 5_000
MOST_WINDOWS = 200_000  # of all advertisers together
MOST_OVERLAPS = 4_000_000  # of a window with a break
MOST_NAME_LENGTH = 500


class InvalidProblem(ValueError):
    """The problem is malformed, or the chosen method cannot take it. The message says why."""


@dataclass(frozen=True)
class Advertiser:
    """A request: time within `windows`, in slots of at least `min_length` seconds."""

    name: str
    windows: tuple[Interval, ...]
    min_length: int

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise InvalidProblem(f"name: expected some text, got {brief(self.name)}")
        _check_limit("name", len(self.name), MOST_NAME_LENGTH, "characters")
        _check_seconds("min_length", self.min_length, least=1)
        object.__setattr__(self, "windows", _intervals("windows", self.windows, MOST_WINDOWS))

    def to_dict(self) -> dict[str, Any]:
        return {"name": self.name, "windows": [list(w) for w in self.windows], "min_length": self.min_length}


@dataclass(frozen=True)
class Problem:
    """A day of `length` seconds. Only `breaks` are on offer, or the whole day when that is None."""

    length: int
    advertisers: tuple[Advertiser, ...]
    breaks: tuple[Interval, ...] | None = None

    def __post_init__(self) -> None:
        _check_seconds("length", self.length, least=1)
        _check_limit("length", self.length, MOST_SECONDS, "seconds")
        object.__setattr__(self, "advertisers", tuple(self.advertisers))
        _check_limit("advertisers", len(self.advertisers), MOST_ADVERTISERS, "entries")
        if self.breaks is not None:
            object.__setattr__(self, "breaks", _intervals("breaks", self.breaks, MOST_BREAKS))
        self._check_within_day("breaks", self.offered)
        names = set()
        for index, advertiser in enumerate(self.advertisers):
            self._check_within_day(f"advertisers[{index}].windows", advertiser.windows)
            if advertiser.name in names:
                raise InvalidProblem(f"advertisers[{index}].name: {brief(advertiser.name)} is used twice")
            names.add(advertiser.name)
        self._check_size()

    @property
    def offered(self) -> tuple[Interval, ...]:
        """The time on offer."""
        return ((0, self.length),) if self.breaks is None else self.breaks

    @classmethod
    def from_dict(cls, data: object) -> Self:
        """Read the JSON form. Raises InvalidProblem, naming the field at fault."""
        given = _arguments("problem", data, cls)
        advertisers, windows = [], 0
        for index, item in enumerate(_list("advertisers", given["advertisers"], MOST_ADVERTISERS)):
            arguments = _arguments(f"advertisers[{index}]", item, Advertiser)
            try:
                advertisers.append(Advertiser(**arguments))
            except InvalidProblem as error:
                raise InvalidProblem(f"advertisers[{index}].{error}") from None
            # Counted on the way, so that a huge problem is refused before all of it is read.
            windows += len(arguments["windows"])
            _check_limit("advertisers", windows, MOST_WINDOWS, "windows in all")
        return cls(given["length"], tuple(advertisers), given.get("breaks"))

    def to_dict(self) -> dict[str, Any]:
        breaks = {} if self.breaks is None else {"breaks": [list(b) for b in self.breaks]}
        return {"length": self.length, **breaks, "advertisers": [a.to_dict() for a in self.advertisers]}

    def _check_size(self) -> None:
        windows = [window for advertiser in self.advertisers for window in advertiser.windows]
        _check_limit("advertisers", len(windows), MOST_WINDOWS, "windows in all")
        starts, ends = [start for start, _ in self.offered], [end for _, end in self.offered]
        overlaps = sum(bisect_left(starts, end) - bisect_right(ends, start) for start, end in windows)
        _check_limit("breaks", overlaps, MOST_OVERLAPS, "overlaps between a window and a break")

    def _check_within_day(self, field: str, intervals: tuple[Interval, ...]) -> None:
        if intervals and intervals[-1][1] > self.length:
            raise InvalidProblem(f"{field}: {intervals[-1][1]} is after the day ends at {self.length}")


def _arguments(field: str, data: object, kind: type) -> dict[str, Any]:
    """The keys of `data`, which must be the fields of the dataclass `kind`."""
    if not isinstance(data, Mapping):
        raise InvalidProblem(f"{field}: expected an object, got {brief(data)}")
    required = {known.name: known.default is MISSING for known in fields(kind)}
    for key in data:
        if key not in required:
            raise InvalidProblem(f"{field}: unknown key {brief(key)}")
    for key in required:
        if required[key] and key not in data:
            raise InvalidProblem(f"{field}: {key!r} is missing")
    return dict(data)


def _list(field: str, value: object, most: int) -> list[Any]:
    if not isinstance(value, list | tuple):
        raise InvalidProblem(f"{field}: expected a list, got {brief(value)}")
    _check_limit(field, len(value), most, "entries")
    return list(value)


def _check_limit(field: str, count: int, most: int, things: str) -> None:
    if count > most:
        raise InvalidProblem(f"{field}: over the limit of {most:,} {things}")


def _check_seconds(field: str, value: object, least: int) -> None:
    if type(value) is not int or value < least:
        raise InvalidProblem(f"{field}: expected whole seconds, {least} or more, got {brief(value)}")


def _intervals(field: str, value: object, most: int) -> tuple[Interval, ...]:
    intervals = []
    for index, pair in enumerate(_list(field, value, most)):
        if not isinstance(pair, list | tuple) or len(pair) != 2:
            raise InvalidProblem(f"{field}[{index}]: expected [start, end], got {brief(pair)}")
        for edge in pair:
            _check_seconds(f"{field}[{index}]", edge, least=0)
        if pair[0] >= pair[1]:
            raise InvalidProblem(f"{field}[{index}]: must end after it starts, got {brief(pair)}")
        intervals.append((pair[0], pair[1]))
    return tuple(merge(intervals))
