"""What each advertiser could use, is guaranteed and gets."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from allocation.intervals import Interval, intersect, merge, total
from allocation.problem import Problem


@dataclass(frozen=True)
class Account:
    name: str
    min_length: int
    wanted: list[Interval]
    held: list[Interval]
    usable: int
    airtime: int
    floor: int


def open_accounts(problem: Problem, slots: Mapping[str, list[Interval]]) -> list[Account]:
    wants = [fitting(intersect(a.windows, problem.offered), a.min_length) for a in problem.advertisers]
    sharing = sum(1 for wanted in wants if wanted)
    accounts = []
    for advertiser, wanted in zip(problem.advertisers, wants, strict=True):
        least, usable = advertiser.min_length, total(wanted)
        held = merge(slots.get(advertiser.name, []))
        airtime = total(fitting(intersect(wanted, held), least))
        floor = max(0, math.ceil(Fraction(usable - 2 * least * (sharing - 1), sharing))) if wanted else 0
        accounts.append(Account(advertiser.name, least, wanted, held, usable, airtime, floor))
    return accounts


def fitting(intervals: Iterable[Interval], min_length: int) -> list[Interval]:
    """The intervals that can hold a slot."""
    return [(start, end) for start, end in intervals if end - start >= min_length]
