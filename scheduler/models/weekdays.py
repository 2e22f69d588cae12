"""A set of weekdays is stored as seven bits, Monday's the lowest."""

from collections.abc import Iterable
from datetime import date

EVERY_DAY = 0b1111111
WORKDAYS = 0b0011111
WEEKEND = 0b1100000


def to_bits(weekdays: Iterable[int]) -> int:
    return sum(1 << weekday for weekday in set(weekdays))


def from_bits(bits: int) -> list[int]:
    return [weekday for weekday in range(7) if bits >> weekday & 1]


def shifted(bits: int, later: int) -> int:
    return to_bits((weekday + later) % 7 for weekday in from_bits(bits)) if later else bits


def includes(bits: int, on: date) -> bool:
    return bool(bits >> on.weekday() & 1)
