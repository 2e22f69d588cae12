"""Ending envy by shortening or dropping the envied slots, which leaves time unsold."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from itertools import accumulate
from typing import NamedTuple

from allocation.intervals import Interval, intersect
from allocation.paper.valuation import Valuation
from allocation.search.envy.tally import Envy
from allocation.search.tuning import ENVY
from allocation.search.working_schedule import Schedule


class Cut(NamedTuple):
    """A way to shorten a slot, or to drop it. The least is the cheapest."""

    drops: bool
    cost: float  # seconds that the owner loses for each second of envy that goes
    slot: Interval
    kept: Interval | None
    lost: int


def trim_all(schedule: Schedule, envy: Envy, drop: bool, carry_on: Callable[[], bool]) -> None:
    """Trim until there is no envy, or no trim is left. Whoever is trimmed may come to envy others."""
    trimmed = True
    while trimmed:
        trimmed = False
        for owner in envy.envied():
            if not carry_on():
                return
            if cuts := _next_cuts(schedule, envy, owner, drop):
                for cut in cuts:
                    schedule.resize(owner, cut.slot, cut.kept)
                envy.keep()
                trimmed = True


def _next_cuts(schedule: Schedule, envy: Envy, owner: int, drop: bool) -> list[Cut]:
    """What to cut for the keenest rival of `owner`, passing over any to whom it would make no difference."""
    for rival, seconds in envy.rivals(owner):
        cuts = cheapest_cuts(schedule, owner, rival, seconds, drop)
        alike = [cut for cut in cuts if cut.drops == cuts[0].drops]
        if len(alike) < ENVY.few_cuts:
            return cuts[:1]
        if count := _how_many(schedule, owner, rival, seconds, alike):
            return alike[:count]
    return []


def _how_many(schedule: Schedule, owner: int, rival: int, seconds: int, cuts: list[Cut]) -> int:
    """How many of `cuts` to make now: one or, if many are needed, half of those.

    It is 0 if `owner` would be down to its floor or promise before `rival` noticed any difference.
    """
    piece, pins = schedule.piece(owner), schedule.pins[owner]

    def worth_after(count: int) -> int:
        # The rival's own limits may hide what a cut takes away, so what is left has to be valued afresh.
        kept = {cut.slot: cut.kept for cut in cuts[:count]}
        return schedule.valuations[rival].value([*pins, *filter(None, (kept.get(s, s) for s in piece))])

    worth = worth_after(0)
    affordable = bisect_right(list(accumulate(cut.lost for cut in cuts)), _spare(schedule, owner))
    if affordable < len(cuts) and worth_after(affordable) == worth:
        return 0
    bearable = worth - _in_owners_shares(schedule, owner, rival, seconds)
    if affordable < ENVY.few_cuts or worth_after(ENVY.few_cuts) <= bearable:
        return 1
    needed = bisect_left(range(affordable), True, ENVY.few_cuts, key=lambda n: worth_after(n) <= bearable)
    return needed // 2


def cheapest_cuts(schedule: Schedule, owner: int, rival: int, seconds: int, drop: bool) -> list[Cut]:
    """For each slot of `owner`, the cheapest way to make it worth up to `seconds` less to `rival`.

    The cheapest come first, and none costs a floor or a promise. With `drop`, a slot that cannot be
    shortened may go altogether. A whole spot always may, unless it is its owner's last.
    """
    valuation = schedule.valuations[owner]
    drop = drop or (valuation.whole and schedule.airtime[owner] > valuation.min_length)
    seconds, spare = _in_owners_shares(schedule, owner, rival, seconds), _spare(schedule, owner)
    cheapest = []
    for slot in schedule.piece(owner) if seconds > 0 and spare > 0 else ():
        cuts = []
        for kept, relief in _remnants(slot, valuation.min_length, schedule.valuations[rival], seconds):
            lost = slot[1] - slot[0] - (kept[1] - kept[0] if kept else 0)
            if lost <= spare and relief > 0 and (kept or drop):
                cuts.append(Cut(not kept, lost / min(relief, seconds), slot, kept, lost))
        if cuts:
            cheapest.append(min(cuts))
    return sorted(cheapest)


def _in_owners_shares(schedule: Schedule, owner: int, rival: int, seconds: int) -> int:
    """So many of the rival's seconds, times the owner's weight over the rival's, rounded up."""
    return -(-seconds * schedule.weights[owner] // schedule.weights[rival])


def _spare(schedule: Schedule, owner: int) -> int:
    return schedule.airtime[owner] - schedule.aims.due[owner]


def _remnants(
    slot: Interval, least: int, rival: Valuation, seconds: int
) -> Iterator[tuple[Interval | None, int]]:
    """What might be kept of `slot`, and how much less that is worth to `rival`."""
    start, end = slot
    parts = rival.parts_within(start, end)
    if not parts:
        return
    worth = sum(e - s for s, e in parts)
    yield None, worth
    if end - start == least:
        return
    # A part is worth nothing once it is shorter than the rival's minimum, so no cut need go deeper.
    (opens, first_ends), (last_starts, closes) = parts[0], parts[-1]
    later = min(opens + seconds, first_ends - rival.min_length + 1, end - least)
    sooner = max(closes - seconds, last_starts + rival.min_length - 1, start + least)
    for kept in (start, sooner), (later, end):
        yield kept, worth - sum(e - s for s, e in intersect(parts, [kept]) if e - s >= rival.min_length)
