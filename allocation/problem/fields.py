"""Checks of single values in a problem. Each refusal begins with the name of the field."""

from collections.abc import Mapping
from dataclasses import MISSING, fields
from reprlib import repr as short_repr
from typing import Any

from allocation.intervals import Interval

MOST_CHARACTERS = 500


class InvalidProblem(ValueError):
    """The problem is malformed, or the chosen method cannot take it. The message says why."""


def read_arguments(field: str, data: object, kind: type) -> dict[str, Any]:
    """The keys of `data`, which must be fields of the dataclass `kind`. An optional null is left out."""
    if not isinstance(data, Mapping):
        raise InvalidProblem(f"{field}: expected an object, got {short_repr(data)}")
    required = {known.name: known.default is MISSING for known in fields(kind)}
    for key in data:
        if key not in required:
            raise InvalidProblem(f"{field}: unknown key {short_repr(key)}")
    for key in required:
        if required[key] and key not in data:
            raise InvalidProblem(f"{field}: {key!r} is missing")
    return {key: value for key, value in data.items() if required[key] or value is not None}


def read_list(field: str, value: object, most: int) -> list[Any]:
    if not isinstance(value, list | tuple):
        raise InvalidProblem(f"{field}: expected a list, got {short_repr(value)}")
    check_limit(field, len(value), most, "entries")
    return list(value)


def read_intervals(field: str, value: object, most: int) -> list[Interval]:
    """The pairs in order, and not merged."""
    intervals = []
    for index, pair in enumerate(read_list(field, value, most)):
        if not isinstance(pair, list | tuple) or len(pair) != 2:
            raise InvalidProblem(f"{field}[{index}]: expected [start, end], got {short_repr(pair)}")
        for edge in pair:
            check_whole(f"{field}[{index}]", edge, least=0)
        if pair[0] >= pair[1]:
            raise InvalidProblem(f"{field}[{index}]: must end after it starts, got {short_repr(pair)}")
        intervals.append((pair[0], pair[1]))
    return sorted(intervals)


def read_counts(field: str, value: object, most_entries: int, most: int) -> list[tuple[int, int]]:
    """Pairs of a second and a number of spots, in order."""
    counts = []
    for index, pair in enumerate(read_list(field, value, most_entries)):
        is_pair = isinstance(pair, list | tuple) and len(pair) == 2
        if not (is_pair and all(type(number) is int and 0 <= number <= most for number in pair)):
            raise InvalidProblem(f"{field}[{index}]: expected [second, spots], got {short_repr(pair)}")
        counts.append((pair[0], pair[1]))
    return sorted(counts)


def check_limit(field: str, count: int, most: int, things: str) -> None:
    if count > most:
        raise InvalidProblem(f"{field}: over the limit of {most:,} {things}")


def check_whole(field: str, value: object, least: int, things: str = "seconds") -> None:
    if type(value) is not int or value < least:
        raise InvalidProblem(f"{field}: expected whole {things}, {least} or more, got {short_repr(value)}")


def check_seconds(field: str, value: object, least: int, most: int) -> None:
    """They need not be whole."""
    if isinstance(value, bool) or not isinstance(value, int | float) or not least <= value <= most:
        raise InvalidProblem(f"{field}: expected seconds from {least:,} to {most:,}, got {short_repr(value)}")


def check_text(field: str, value: object) -> None:
    if not isinstance(value, str) or not value.strip():
        raise InvalidProblem(f"{field}: expected some text, got {short_repr(value)}")
    check_limit(field, len(value), MOST_CHARACTERS, "characters")
