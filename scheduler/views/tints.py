"""Colours for a day's picture, such that slots of different advertisers that touch never share one."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from scheduler.models import Slot

TINTS = 12

Row = tuple[int, Sequence[Slot]]
"""The second at its left edge, and its slots."""


def tints(rows: Sequence[Row]) -> dict[int, int]:
    """By start. An advertiser keeps one colour all day, unless its neighbours use up all the others."""
    earlier: dict[int, list[int]] = defaultdict(list)
    neighbours: dict[int, set[int]] = defaultdict(set)
    for one, other in _touching(rows):
        if one.advertiser_id != other.advertiser_id:
            earlier[other.start].append(one.start)
            neighbours[one.advertiser_id].add(other.advertiser_id)
            neighbours[other.advertiser_id].add(one.advertiser_id)
    slots = [slot for _, own in rows for slot in own]
    usual: dict[int, int] = {}
    for advertiser in sorted({slot.advertiser_id for slot in slots}):
        usual[advertiser] = _first_free(advertiser, [usual.get(other) for other in neighbours[advertiser]])
    found: dict[int, int] = {}
    for slot in slots:
        taken = [found.get(start) for start in earlier[slot.start]]
        found.setdefault(slot.start, _first_free(usual[slot.advertiser_id], taken))
    return found


def _touching(rows: Sequence[Row]) -> Iterator[tuple[Slot, Slot]]:
    """Side by side, or one above the other."""
    for _, slots in rows:
        yield from pairwise(slots)
    for (above, upper), (below, lower) in pairwise(rows):
        shift = below - above
        yield from (
            (a, b) for a in upper for b in lower if a.start + shift < b.end and b.start < a.end + shift
        )


def _first_free(wanted: int, taken: list[int | None]) -> int:
    choices = ((wanted + step) % TINTS for step in range(TINTS))
    return next((tint for tint in choices if tint not in taken), wanted % TINTS)
