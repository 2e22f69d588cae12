"""The working schedule: the day as a sequence of slots, changed on trial and then kept or undone."""

from bisect import bisect_left, insort
from collections.abc import Sequence
from math import lcm, log

from allocation.intervals import Interval, merge, total
from allocation.paper.valuation import Pieces, Valuation
from allocation.search.gains import BREACH, Aims, Edit, Gain, Slot
from allocation.search.station_rules import Limits, open_windows
from allocation.search.tuning import MOVE


class Schedule:
    """`slots`, `airtime` and `limits` show the trial; `held` and `left_out` show the schedule as last kept.

    Pins count in `airtime` and `limits`, but are not among the slots and lie outside `windows`, so
    nothing that the search does can touch them.
    """

    def __init__(self, valuations: Sequence[Valuation]) -> None:
        self.valuations = valuations
        self.aims = Aims(valuations)
        self.limits = Limits(valuations)
        self.least = [valuation.min_length for valuation in valuations]
        scale = lcm(*(valuation.weight.denominator for valuation in valuations))
        self.weights = [int(valuation.weight * scale) for valuation in valuations]
        """Whole numbers in the proportion of the weights, which are fractions for campaigns."""
        lines = list(map(_wealth_line, valuations, self.weights))
        self.head_starts, self.slopes = [start for start, _ in lines], [slope for _, slope in lines]
        """See `wealth`."""
        self.cap = [v.most_airtime for v in valuations]
        self.pins = [valuation.advertiser.pinned for valuation in valuations]
        self.windows = open_windows(valuations)
        # No slot crosses from one stretch to another. On a day of breaks without pins these are the breaks.
        self.stretches = merge(window for own in self.windows for window in own)
        self.break_of = {window: valuations[0].break_of(window[0]) for own in self.windows for window in own}
        self.limited = any(v.per_break or v.category or v.cap for v in valuations)
        self.has_whole_spots = any(valuation.whole for valuation in valuations)
        self.reach = MOVE.reach_with_whole_spots if self.has_whole_spots else MOVE.reach
        self.slots: list[Slot] = []
        self.airtime = [total(pins) for pins in self.pins]
        self.held: list[list[Slot]] = [[] for _ in valuations]
        self.left_out = [owner for owner, airtime in enumerate(self.airtime) if not airtime]
        self._edits: list[Edit] = []
        self._airtime_before: dict[int, int] = {}

    def wealth(self, owner: int) -> float:
        """The lower it is, the more another second is worth to the owner."""
        return (self.airtime[owner] + self.head_starts[owner]) / self.slopes[owner]

    def position(self, time: int) -> int:
        """The index of the first slot that ends after `time`."""
        index = bisect_left(self.slots, (time,))
        return index - 1 if index and self.slots[index - 1][1] > time else index

    def during(self, start: int, end: int) -> list[Slot]:
        return self.slots[self.position(start) : bisect_left(self.slots, (end,))]

    def window_around(self, owner: int, start: int, end: int) -> Interval | None:
        """The window of `owner` that holds all of this time."""
        windows = self.windows[owner]
        index = bisect_left(windows, (start + 1,))
        return windows[index - 1] if index and end <= windows[index - 1][1] else None

    def admits(self, owner: int, window: Interval) -> bool:
        """Whether its limits let `owner` have one more slot in `window`."""
        return not self.limited or (
            self.airtime[owner] + self.least[owner] <= self.cap[owner]
            and self.limits.admits(owner, self.break_of[window])
        )

    def splice(self, first: int, stop: int, slots: list[Slot]) -> None:
        """On trial, put `slots` in place of those from `first` up to `stop`. Every change comes this way."""
        old = self.slots[first:stop]
        self.slots[first:stop] = slots
        self._edits.append((first, old, slots))
        airtime, before = self.airtime, self._airtime_before
        for start, end, owner, _ in old:
            if owner not in before:
                before[owner] = airtime[owner]
            airtime[owner] -= end - start
        for start, end, owner, _ in slots:
            if owner not in before:
                before[owner] = airtime[owner]
            airtime[owner] += end - start
        if self.limited:
            self._recount(old, slots)

    def adopt(self, pieces: Pieces) -> None:
        """On trial, replace the whole schedule."""
        slots = sorted(self._slot(owner, times) for owner, piece in enumerate(pieces) for times in piece)
        self.splice(0, len(self.slots), slots)

    def add(self, owner: int, times: Interval) -> None:
        """On trial, give `owner` unsold time within one of its windows."""
        index = self.position(times[0])
        self.splice(index, index, [self._slot(owner, times)])

    def resize(self, owner: int, old: Interval, new: Interval | None) -> None:
        """On trial, give `owner` the time `new`, or none, instead of `old`. No neighbour moves."""
        self.splice(self.position(old[0]), self.position(old[1]), [self._slot(owner, new)] if new else [])

    def gain(self, needed: Gain) -> Gain:
        """What the trial has achieved so far. The limits are checked only if that reaches `needed`."""
        gain = self.aims.gain(self._airtime_before, self.airtime, self._edits, self.held)
        return BREACH if self.limited and gain >= needed and self._breached() else gain

    def keep(self) -> None:
        for _, old, new in self._edits:
            for slot in old:
                self.held[slot[2]].remove(slot)
            for slot in new:
                self.held[slot[2]].append(slot)
        for owner, before in self._airtime_before.items():
            if self.airtime[owner] and not before:
                del self.left_out[bisect_left(self.left_out, owner)]
            elif before and not self.airtime[owner]:
                insort(self.left_out, owner)
        self._end_trial()

    def undo(self) -> None:
        for first, old, new in reversed(self._edits):
            self.slots[first : first + len(new)] = old
            if self.limited:
                self._recount(new, old)
        for owner, airtime in self._airtime_before.items():
            self.airtime[owner] = airtime
        self._end_trial()

    def pieces(self) -> Pieces:
        return [self.piece(owner) for owner in range(len(self.held))]

    def piece(self, owner: int) -> list[Interval]:
        """Its slots but for pins. Those that touch are joined, unless they are whole spots or approved."""
        held = self.held[owner]
        apart = [s[:2] for s in held if self.valuations[owner].whole or s[:3] in self.aims.approved]
        return sorted(apart + merge({slot[:2] for slot in held}.difference(apart)))

    def on_air(self, owner: int) -> list[Interval]:
        """When `owner` is heard, pins included."""
        return merge([*self.pins[owner], *(slot[:2] for slot in self.held[owner])])

    def changed_on_air(self) -> dict[int, list[Interval]]:
        """When those whose slots the trial has changed would be heard."""
        held: dict[int, set[Slot]] = {}
        for _, old, new in self._edits:
            for slot in set(old).symmetric_difference(new):
                if slot[2] not in held:
                    held[slot[2]] = set(self.held[slot[2]])
                held[slot[2]] ^= {slot}
        return {who: merge([*self.pins[who], *[slot[:2] for slot in own]]) for who, own in held.items()}

    def _recount(self, old: list[Slot], new: list[Slot]) -> None:
        count, break_of = self.limits.count, self.break_of
        for _, _, owner, window in old:
            count(owner, break_of[window], -1)
        for _, _, owner, window in new:
            count(owner, break_of[window], 1)

    def _breached(self) -> bool:
        return any(
            self.airtime[owner] > self.cap[owner] or self.limits.breached(owner, self.break_of[window])
            for _, _, new in self._edits
            for _, _, owner, window in new
        )

    def _slot(self, owner: int, times: Interval) -> Slot:
        windows = self.windows[owner]
        return (*times, owner, windows[bisect_left(windows, (times[0] + 1,)) - 1])

    def _end_trial(self) -> None:
        self._edits.clear()
        self._airtime_before.clear()


def _wealth_line(valuation: Valuation, weight: int) -> tuple[int, int]:
    """With a target, wealth is minus the logarithm of what one more second is worth."""
    if not (target := valuation.target):
        return 0, weight
    slope = max(1, round(target.give))
    return round(-target.seconds - slope * log(target.price)), slope
