"""What a rough plan is made from. Days go by number, and numbers that differ by seven are one weekday."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from allocation.intervals import Interval
from allocation.problem.advertiser import Advertiser

WEEK = 7
STRIDE = 3
"""In order of their multiples of this, the first few days of a week lie apart."""


class Spot(NamedTuple):
    name: str
    start: int
    end: int


@dataclass(frozen=True)
class Day:
    """A day as it stands. An advertiser has the same `name` and `firm` on every day."""

    length: int
    advertisers: Sequence[Advertiser] = ()
    breaks: Sequence[Interval] | None = None
    """In order. None offers the whole day."""
    open_from: int | None = 0
    """The second from which it can take more spots, or None if it can take no more."""
    fixed: Sequence[Spot] = ()
    """These count towards their orders, whatever is planned."""
    pins: Collection[Spot] = ()
    """Those of them that not even a promise can push out."""
    previous: Sequence[Spot] = ()
    """These had best stay on this day."""
    was_approved: bool = False
    """Whether a previous spot leaves this day only to make room for a promise."""
    is_unchanged: bool = False
    """Whether the previous spots answer these very requests, so that only a promise takes their time."""


@dataclass(frozen=True, eq=False)
class Order:
    """A number of spots for one advertiser over some days. Unless it is promised, the number is a limit."""

    name: str
    number: int
    days: Sequence[int]
    """The days that it asks for, in order."""
    promised: bool = False
    reaches: Collection[int] = ()
    """Other days on which the advertiser's spots count towards it. They are a last resort."""
    heard: Mapping[int, int] = field(default_factory=dict)
    """Its spots on days of nearby weeks, so that its weekdays go on taking turns."""
    make_goods: int = 0
    """So many of a promised number are placed only once every other promised spot is."""
