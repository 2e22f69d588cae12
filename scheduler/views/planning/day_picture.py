"""A day as rows of blocks, scaled so that its shortest slot can be read."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from allocation.intervals import Interval, intersect_merged, subtract
from scheduler.formats.spelling import write_length
from scheduler.models import Schedule, Slot
from scheduler.templatetags.pages import on_clock
from scheduler.workflows.station.airings import airings_in, main_title, programmes_during

ROW_SECONDS = (3600, 1800, 900, 600, 300)
MOST_SLOTS_IN_A_ROW = 20

TINTS = 12

RowOfSlots = tuple[int, Sequence[Slot]]
"""The second at its left edge, and its slots."""


@dataclass(frozen=True)
class Block:
    """A slot, or the part of one that falls in a row."""

    style: str
    advertiser_id: int
    name: str
    start: str
    time: str
    length: str
    pinned: bool


@dataclass(frozen=True)
class Gap:
    place: str
    start: int
    time: str
    length: str


@dataclass(frozen=True)
class Row:
    time: str
    programme: str
    place: str
    blocks: list[Block]
    gaps: list[Gap]
    wanted: list[str]


def draw(
    schedule: Schedule, slots: Sequence[Slot], pinned: Collection[tuple[int, int]], wanted: Sequence[Interval]
) -> list[Row]:
    """A row for each break, or for each stretch of an open day that holds anything."""
    day, has_breaks = schedule.day, schedule.has_breaks
    width, spans = _row_spans(schedule, slots)
    airings = airings_in(day, programmes_during([schedule.channel_id], [day]))
    starts, ends = [slot.start for slot in slots], [slot.end for slot in slots]

    held = {first: slots[bisect_right(ends, first) : bisect_left(starts, last)] for first, last in spans}
    tint_of = tints(list(held.items()))

    def row(first: int, last: int) -> Row:
        def place(start: int, end: int) -> str:
            start, end = max(start, first), min(end, last)
            return f"left:{(start - first) / width:.2%};width:{(end - start) / width:.2%}"

        inside = held[first]
        blocks = [
            Block(
                f"{place(slot.start, slot.end)};{_colour(tint_of[slot.start])}",
                slot.advertiser_id,
                str(slot.party),
                str(slot.start),
                on_clock(slot.start, day),
                write_length(slot.length),
                (slot.advertiser_id, slot.start) in pinned,
            )
            for slot in inside
        ]
        free = subtract([(first, last)], [(slot.start, slot.end) for slot in inside])
        gaps = [
            Gap(place(start, end), start, on_clock(start, day), write_length(end - start))
            for start, end in free
        ]
        behind = [place(start, end) for start, end in wanted if start < last and first < end]
        return Row(
            on_clock(first, day), main_title(airings, first, last), place(first, last), blocks, gaps, behind
        )

    return [shown for span in spans if (shown := row(*span)).blocks or shown.wanted or has_breaks]


def _colour(tint: int) -> str:
    """Two that are close in hue differ in lightness."""
    return f"--hue:{(25 + 150 * tint) % 360};--odd:{tint % 2}"


def free_starts(schedule: Schedule, slots: Sequence[Slot], wanted: Sequence[Interval]) -> list[int]:
    """Where the picture's gaps begin, in the rows that hold some of the wanted time."""
    free = subtract([(0, schedule.day.length)], [(slot.start, slot.end) for slot in slots])
    spans = [span for span in _row_spans(schedule, slots)[1] if intersect_merged(wanted, [span])]
    return [start for span in spans for start, _ in intersect_merged(free, [span])]


def _row_spans(schedule: Schedule, slots: Sequence[Slot]) -> tuple[int, list[Interval]]:
    """How many seconds a row is wide, and the time that each holds."""
    offered = schedule.offered
    shortest = min((slot.length for slot in slots), default=schedule.day.length)
    widest = next((s for s in ROW_SECONDS if s <= shortest * MOST_SLOTS_IN_A_ROW), ROW_SECONDS[-1])
    width = min(widest, max((end - start for start, end in offered), default=1))
    return width, [(at, min(at + width, end)) for start, end in offered for at in range(start, end, width)]


def tints(rows: Sequence[RowOfSlots]) -> dict[int, int]:
    """Colours for a day's picture, such that slots of different advertisers that touch never share one.

    By start. An advertiser keeps one colour all day, unless its neighbours use up all the others.
    """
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


def _touching(rows: Sequence[RowOfSlots]) -> Iterator[tuple[Slot, Slot]]:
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
