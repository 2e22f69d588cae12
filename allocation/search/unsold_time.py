"""The last passes over unsold time: sell what somebody can use, and leave the rest in one piece."""

import heapq

from allocation.intervals import Interval, intersect, subtract
from allocation.search.annealing import Judge, keep_unless_worse
from allocation.search.working_schedule import Schedule


def hand_out_leftovers(schedule: Schedule) -> bool:
    """On trial, give out the gaps one at a time, each as a new slot or to lengthen one.

    Those whose promise is not kept go first, then the poorest. Returns whether anybody took anything.
    """

    def turn(owner: int) -> tuple[float, float, int, int]:
        airtime, least = schedule.airtime[owner], schedule.least[owner]
        urgency = schedule.aims.promises.gain(owner, airtime, airtime + least) / least
        return -urgency, schedule.wealth(owner), -schedule.valuations[owner].advertiser.owed, owner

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
        while _advance(schedule, span):
            pass
        keep_unless_worse(judge)


def _advance(schedule: Schedule, span: Interval) -> bool:
    """On trial, move each slot in the break to the first place that is free for it. Say whether any moved."""
    slots = schedule.during(*span)
    gaps = subtract([span], (slot[:2] for slot in slots))
    moved = False
    for start, end, owner, _ in slots if gaps else ():
        if gaps[0][0] > start or (start, end, owner) in schedule.aims.approved:
            continue
        free = [*gaps, (start, end)]
        opens = next(s for s, e in intersect(schedule.windows[owner], free) if e - s >= end - start)
        if opens < start:
            times = (opens, opens + end - start)
            schedule.resize(owner, (start, end), None)
            schedule.add(owner, times)
            gaps, moved = subtract(free, [times]), True
    return moved
