"""Ending envy by leaving time unsold: cut back the envied until nobody prefers their slots."""

from collections.abc import Callable, Iterator

from allocation.intervals import Interval, intersect
from allocation.search.envy import Envy
from allocation.search.schedule import Schedule


def trim_all(schedule: Schedule, envy: Envy, drop: bool, carry_on: Callable[[], bool]) -> None:
    """Trim until there is no envy, or no trim is left. Whoever is trimmed may come to envy others."""
    trimmed = True
    while trimmed and carry_on():
        trimmed = False
        for owner in envy.envied():
            if trim(schedule, owner, *envy.keenest(owner), drop):
                envy.keep()
                trimmed = True


def trim(schedule: Schedule, owner: int, rival: int, seconds: int, drop: bool) -> bool:
    """On trial, make a slot of `owner` worth up to `seconds` less to `rival`, as cheaply as its floor allows.

    With `drop`, a slot goes altogether if none can be shortened. So does a whole spot that is not the last.
    """
    valuation = schedule.valuations[owner]
    drop = drop or (valuation.whole and schedule.airtime[owner] > valuation.min_length)
    seconds = -(-seconds * valuation.weight // schedule.valuations[rival].weight)
    spare = schedule.airtime[owner] - schedule.aims.floors[owner]
    cuts = []
    for slot in schedule.piece(owner) if seconds > 0 else ():
        for kept, relief in _cuts(schedule, owner, slot, rival, seconds):
            lost = slot[1] - slot[0] - (kept[1] - kept[0] if kept else 0)
            if lost <= spare and relief > 0 and (kept or drop):
                cuts.append((not kept, lost / min(relief, seconds), slot, kept))
    if cuts:
        schedule.resize(owner, *min(cuts)[2:])
    return bool(cuts)


def _cuts(
    schedule: Schedule, owner: int, slot: Interval, rival: int, seconds: int
) -> Iterator[tuple[Interval | None, int]]:
    """What might be kept of `slot`, and how much less that is worth to `rival`."""
    parts = schedule.valuations[rival].parts([slot])
    if not parts:
        return
    start, end = slot
    least, rivals_least = schedule.least[owner], schedule.least[rival]
    worth = sum(e - s for s, e in parts)
    yield None, worth
    # A part is worth nothing once it is shorter than the rival's minimum, so no cut need go deeper.
    (opens, first_ends), (last_starts, closes) = parts[0], parts[-1]
    later = min(opens + seconds, first_ends - rivals_least + 1, end - least)
    sooner = max(closes - seconds, last_starts + rivals_least - 1, start + least)
    for kept in (start, sooner), (later, end):
        yield kept, worth - sum(e - s for s, e in intersect(parts, [kept]) if e - s >= rivals_least)
