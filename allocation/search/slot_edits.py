"""The edits that moves are made of. Each changes who follows whom, then lays out the slots nearby afresh."""

from bisect import bisect_left

from allocation.intervals import Interval
from allocation.search.gains import Slot
from allocation.search.slot_borders import lay_out
from allocation.search.working_schedule import Schedule

Run = tuple[int, int, int, int]
"""Neighbouring slots, by first and stop index, and the start and end of the room that they have."""


def insert(schedule: Schedule, owner: int, window: Interval, time: int, evict: bool) -> list[Slot]:
    """Give `owner` a slot in `window` near `time`, and return the slots that had to go.

    Neighbours shrink and slide to make room; while that is not enough, the nearest is evicted. With
    `evict`, the nearest goes in any case.
    """
    rivals = _make_way(schedule, owner, window, time)
    run, order, place = _with_new_slot(schedule, owner, window, time)
    evicted: list[Slot] = []
    # This ends, because the run has room for the new slot alone.
    while (evict and not evicted and not rivals and len(order) > 1) or not _arrange(schedule, run, order):
        # Growing batches spare a long slot among many short ones a layout for each of them.
        for _ in range(min(1 + len(evicted) // 4, len(order) - 1)):
            if place + 1 == len(order) or (place and time - order[place - 1][1] < order[place + 1][0] - time):
                place -= 1
                evicted.append(order.pop(place))
            else:
                evicted.append(order.pop(place + 1))
    return rivals + evicted


def clear(schedule: Schedule, owner: int, window: Interval, time: int, length: int) -> list[Slot]:
    """Give `owner` a slot of about `length` around `time`, and return the slots that had to go for it."""
    start = max(window[0], min(time - length // 2, window[1] - length))
    first, stop = schedule.position(start), bisect_left(schedule.slots, (min(start + length, window[1]),))
    evicted = [s for s in schedule.slots[first:stop] if start <= (s[0] + s[1]) // 2 < start + length]
    schedule.splice(first, stop, [slot for slot in schedule.slots[first:stop] if slot not in evicted])
    return evicted + insert(schedule, owner, window, start + min(length, window[1] - start) // 2, evict=False)


def squeeze_in(schedule: Schedule, owner: int, window: Interval, time: int) -> bool:
    """Like `insert`, but only if nobody has to go."""
    if not schedule.admits(owner, window):
        return False
    run, order, _ = _with_new_slot(schedule, owner, window, time)
    return _arrange(schedule, run, order)


def remove(schedule: Schedule, slot: Slot) -> None:
    """Take `slot` out, and let its neighbours have the time."""
    run = _run_around(schedule, slot[0], slot[1])
    _arrange(schedule, run, [other for other in schedule.slots[run[0] : run[1]] if other != slot])


def even_out(schedule: Schedule, slot: Slot) -> None:
    """Move the borders near `slot` in favour of the poorer owners."""
    run = _run_around(schedule, slot[0], slot[1])
    _arrange(schedule, run, schedule.slots[run[0] : run[1]])


def room_around(schedule: Schedule, slot: Slot) -> Interval:
    """How far `slot` could reach without leaving its window or moving a neighbour."""
    slots, index = schedule.slots, schedule.position(slot[0])
    opens, closes = slot[3]
    earliest = max(opens, slots[index - 1][1]) if index else opens
    return earliest, min(closes, slots[index + 1][0]) if index + 1 < len(slots) else closes


def _make_way(schedule: Schedule, owner: int, window: Interval, time: int) -> list[Slot]:
    """Remove what the limits forbid beside a new slot of `owner`, and return the slots that others lost."""
    if schedule.admits(owner, window):
        return []
    in_the_way = _in_the_way(schedule, owner, schedule.break_of[window])
    for slot in in_the_way:
        schedule.resize(slot[2], slot[:2], None)
    if not schedule.admits(owner, window) and (held := schedule.held[owner]):
        slot = held[time % len(held)]  # As good as a random one.
        if slot in schedule.during(slot[0], slot[1]):
            remove(schedule, slot)
    return [slot for slot in in_the_way if slot[2] != owner]


def _in_the_way(schedule: Schedule, owner: int, break_: int) -> list[Slot]:
    """The slots that close the break to `owner`: competitors' and those too near, or else one of its own."""
    limits = schedule.limits
    if limits.admits(owner, break_):
        return []
    present = schedule.during(*schedule.valuations[owner].offered[break_])
    found = [slot for slot in present if limits.compete(owner, slot[2])]
    for span in set(limits.too_near(owner, break_)):
        found += [slot for slot in schedule.during(*span) if limits.kept_apart(owner, slot[2])]
    return sorted(found) or [slot for slot in present if slot[2] == owner][:1]


def _with_new_slot(
    schedule: Schedule, owner: int, window: Interval, time: int
) -> tuple[Run, list[Slot], int]:
    """The run around `time`, its slots with one more for `owner`, and that one's place among them."""
    least = schedule.least[owner]
    start = max(window[0], min(time - least // 2, window[1] - least))
    run = _run_around(schedule, start, start + least)
    order = schedule.slots[run[0] : run[1]]
    place = stop = sum(slot[0] + slot[1] < 2 * time for slot in order)
    # The owner's slots on either side join the new one, which then stands for their seconds.
    joins = not schedule.valuations[owner].whole
    while joins and place and order[place - 1][2:] == (owner, window):
        place -= 1
    while joins and stop < len(order) and order[stop][2:] == (owner, window):
        stop += 1
    joined = sum(slot[1] - slot[0] for slot in order[place:stop])
    order[place:stop] = [(time, time + joined, owner, window)]
    return run, order, place


def _run_around(schedule: Schedule, since: int, until: int) -> Run:
    slots = schedule.slots
    start, end = schedule.stretches[bisect_left(schedule.stretches, (since + 1,)) - 1]
    first, stop = schedule.position(since), bisect_left(slots, (until,))
    lowest, highest = max(0, first - schedule.reach), min(len(slots), stop + schedule.reach)
    while first > lowest and slots[first - 1][0] >= start:
        first -= 1
    while stop < highest and slots[stop][1] <= end:
        stop += 1
    if first and slots[first - 1][1] > start:
        start = slots[first - 1][1]
    if stop < len(slots) and slots[stop][0] < end:
        end = slots[stop][0]
    return first, stop, start, end


def _arrange(schedule: Schedule, run: Run, order: list[Slot]) -> bool:
    """Put `order`, with new times, in place of `run` if it fits."""
    first, stop, start, end = run
    airtime, cap, valuations = schedule.airtime, schedule.cap, schedule.valuations
    head_starts, slopes = schedule.head_starts, schedule.slopes
    claims = []
    for s, e, owner, (opens, closes) in order:
        valuation, elsewhere = valuations[owner], airtime[owner] - e + s
        least, most = valuation.min_length, cap[owner] - elsewhere
        claims.append(
            (
                opens,
                closes,
                least,
                least if valuation.whole or most < least else most,
                elsewhere + head_starts[owner],
                slopes[owner],
            )
        )
    times = lay_out(claims, start, end)
    if times is None:
        return False
    slots = [(s, e, slot[2], slot[3]) for (s, e), slot in zip(times, order, strict=True)]
    schedule.splice(first, stop, slots)
    return True
