"""The last tie-break: exchange equal lengths of time, so that advertisers are heard in more hours."""

from collections.abc import Callable, Iterable
from random import Random

from allocation.intervals import Interval, intersect
from allocation.search.annealing import Judge, keep_unless_worse
from allocation.search.gains import Slot
from allocation.search.tuning import STEPS
from allocation.search.working_schedule import Schedule

HOUR = 3600


def hours(piece: Iterable[Interval]) -> set[int]:
    return {hour for start, end in piece for hour in range(start // HOUR, (end - 1) // HOUR + 1)}


def spread_out(
    schedule: Schedule, judge: Judge, random: Random, steps: int, carry_on: Callable[[], bool]
) -> None:
    """Keep the exchanges that raise `spread` and cost nothing by `judge`. Nobody's airtime changes."""
    owners = range(len(schedule.airtime))
    reach = [hours(windows) for windows in schedule.windows]
    heard = [hours(schedule.on_air(owner)) for owner in owners]
    most = [
        min(airtime // v.min_length, len(hours(v.wanted)))
        for v, airtime in zip(schedule.valuations, schedule.airtime, strict=True)
    ]
    wanting: list[int] = []
    for step in range(steps):
        wanting = wanting or [o for o in owners if schedule.held[o] and len(heard[o]) < most[o]]
        if not wanting or (step % STEPS.between_checks == 0 and not carry_on()):
            break
        owner = wanting.pop()
        if unheard := sorted(reach[owner] - heard[owner]):
            _move_to(schedule, random.choice(schedule.held[owner]), random.choice(unheard), random)
        after = {who: hours(piece) for who, piece in schedule.changed_on_air().items()}
        rise = sum(min(1, len(after[o]) / most[o]) - min(1, len(heard[o]) / most[o]) for o in after)
        if rise <= 1e-9:
            judge.undo()
        elif keep_unless_worse(judge):
            for who, now in after.items():
                heard[who] = now


def _move_to(schedule: Schedule, slot: Slot, hour: int, random: Random) -> None:
    """On trial, move some of `slot` into `hour`: to unsold time, or in exchange for some of another slot."""
    owner = slot[2]
    opens, closes = random.choice(intersect(schedule.windows[owner], [(hour * HOUR, (hour + 1) * HOUR)]))
    time = random.randrange(opens, closes)
    index = schedule.position(time)
    other = next(iter(schedule.during(time, time + 1)), None)
    shortest = max(schedule.least[owner], schedule.least[other[2]] if other else 0)
    for length in (shortest, slot[1] - slot[0], *([other[1] - other[0]] if other else [])):
        here = _end_of(schedule, slot, length, random)
        if not here:
            continue
        if other:
            there = _end_of(schedule, other, length, random)
            if there and schedule.window_around(owner, *there) and schedule.window_around(other[2], *here):
                _give_up(schedule, slot, here)
                _give_up(schedule, other, there)
                schedule.add(other[2], here)
                schedule.add(owner, there)
                return
        else:
            start = max(opens, schedule.slots[index - 1][1]) if index else opens
            there = (start, start + length)
            if schedule.window_around(owner, *there) and not schedule.during(*there):
                _give_up(schedule, slot, here)
                schedule.add(owner, there)
                return


def _end_of(schedule: Schedule, slot: Slot, length: int, random: Random) -> Interval | None:
    """So much of either end of `slot`, if that is enough for a slot and leaves enough for one, or nothing."""
    start, end, owner, _ = slot
    least, rest = schedule.least[owner], end - start - length
    if length < least or (rest and rest < least):
        return None
    return (start, start + length) if random.random() < 0.5 else (end - length, end)


def _give_up(schedule: Schedule, slot: Slot, part: Interval) -> None:
    rest = (part[1], slot[1]) if part[0] == slot[0] else (slot[0], part[0])
    schedule.resize(slot[2], slot[:2], rest if rest[0] < rest[1] else None)
