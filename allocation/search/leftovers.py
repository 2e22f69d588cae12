"""The last passes over unsold time: sell what somebody can use, and leave the rest in one piece."""

import heapq
from collections.abc import Iterator

from allocation.intervals import Interval, intersect, subtract
from allocation.search.aims import Slot
from allocation.search.annealing import Judge, keep_unless_worse
from allocation.search.schedule import Schedule


def hand_out_leftovers(schedule: Schedule) -> bool:
    """On trial, the poorest takes one gap, as a new slot or to lengthen one, until nobody can.

    Returns whether anybody took anything.
    """

    def turn(owner: int) -> tuple[float, int, int]:
        valuation = schedule.valuations[owner]
        return schedule.airtime[owner] / valuation.weight, -valuation.advertiser.owed, owner

    free = unsold = subtract(schedule.stretches, (slot[:2] for slot in schedule.slots))
    queue = sorted(map(turn, range(len(schedule.airtime))))
    while queue and free:
        *_, owner = heapq.heappop(queue)
        for gap in intersect(schedule.windows[owner], free):
            if taken := _take(schedule, owner, gap):
                free = subtract(free, [taken])
                heapq.heappush(queue, turn(owner))
                break
    return free != unsold


def _take(schedule: Schedule, owner: int, gap: Interval) -> Interval | None:
    start, end = gap
    whole, least = schedule.valuations[owner].whole, schedule.least[owner]
    window = schedule.window_around(owner, start, end)
    length = min(end - start, schedule.cap[owner] - schedule.airtime[owner])
    if window and length >= least and schedule.admits(owner, window):
        taken = (start, start + (least if whole else length))
        schedule.add(owner, taken)
        return taken
    for slot in schedule.during(start - 1, end + 1) if length and not whole else ():
        if slot[2:] == (owner, window):
            longer = (slot[0], start + length) if slot[1] == start else (end - length, slot[1])
            schedule.resize(owner, slot[:2], longer)
            return longer
    return None


def close_gaps(schedule: Schedule, judge: Judge) -> None:
    """Move slots towards the start of their breaks, unless they are approved or `judge` objects."""
    for span in schedule.valuations[0].offered:
        # Moving all together keeps an owner's neighbouring slots joined, as others may have valued them.
        while _advance_one(schedule, span):
            pass
        keep_unless_worse(judge)


def _advance_one(schedule: Schedule, span: Interval) -> bool:
    slots = schedule.during(*span)
    gaps = subtract([span], (slot[:2] for slot in slots))
    for slot in slots if gaps else ():
        if slot[:3] not in schedule.aims.approved:
            for times in _earlier_places(schedule, slot, gaps):
                schedule.resize(slot[2], slot[:2], None)
                schedule.add(slot[2], times)
                return True
    return False


def _earlier_places(schedule: Schedule, slot: Slot, gaps: list[Interval]) -> Iterator[Interval]:
    start, end, owner, _ = slot
    if gaps[0][0] < start:
        for opens, closes in intersect(schedule.windows[owner], [*gaps, (start, end)]):
            if opens < start and closes - opens >= end - start:
                yield opens, opens + end - start
