"""The working schedule: the day as a sequence of slots, changed on trial and then kept or undone."""

from bisect import bisect_left, insort
from collections.abc import Sequence
from math import log

from allocation.intervals import Interval, merge
from allocation.valuation import Pieces, Valuation

Slot = tuple[int, int, int, Interval]
"""(start, end, owner, the owner's wanted interval around it). Plain tuples are quick, and sort by time."""

Gain = tuple[int, int, float]
"""In order of rank: seconds of floor made good, advertisers newly served, rise in the sum of log airtime."""

EXTRA_SLOT = 0.15
"""What each slot beyond an owner's `most_slots` costs, in log airtime."""


class Schedule:
    """`slots` and `airtime` show the trial; `held` and `left_out` show the schedule as last kept."""

    def __init__(self, valuations: Sequence[Valuation], pieces: Pieces) -> None:
        self.valuations = valuations
        self.least = [valuation.min_length for valuation in valuations]
        self.floors = [valuation.floor(len(valuations)) for valuation in valuations]
        # No slot crosses from one stretch to another. On a day of breaks these are the breaks.
        self.stretches = merge(window for valuation in valuations for window in valuation.wanted)
        self.slots: list[Slot] = []
        self.most_slots: list[int] = []  # Empty when the number of slots does not matter.
        self.airtime = [0] * len(valuations)
        self.held: list[list[Slot]] = [[] for _ in valuations]
        self.left_out = list(range(len(valuations)))
        self._edits: list[tuple[int, list[Slot], list[Slot]]] = []
        self._airtime_before: dict[int, int] = {}
        self.adopt(pieces)
        self.keep()

    def position(self, time: int) -> int:
        """The index of the first slot that ends after `time`."""
        index = bisect_left(self.slots, (time,))
        return index - 1 if index and self.slots[index - 1][1] > time else index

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

    def adopt(self, pieces: Pieces) -> None:
        """On trial, replace the whole schedule."""
        slots = sorted(self._slot(owner, times) for owner, piece in enumerate(pieces) for times in piece)
        self.splice(0, len(self.slots), slots)

    def resize(self, owner: int, old: Interval, new: Interval | None) -> None:
        """On trial, give `owner` the time `new`, or none, instead of `old`. No neighbour moves."""
        self.splice(self.position(old[0]), self.position(old[1]), [self._slot(owner, new)] if new else [])

    def gain(self, needed: Gain) -> Gain:
        """What the trial has achieved so far. This is quick, so it takes no short cut by `needed`.

        In the sum of logs, one who is left out counts as having its least length. Serving a short slot
        instead of a long one then gains what the neighbours gain, which gathers room for one more.
        """
        made_good = served = 0
        welfare = 0.0
        for owner, old in self._airtime_before.items():
            new = self.airtime[owner]
            if new != old:
                floor = self.floors[owner]
                if new < floor or old < floor:
                    made_good += min(new, floor) - min(old, floor)
                if not (new and old):
                    served += 1 if new else -1
                welfare += log((new or self.least[owner]) / (old or self.least[owner]))
        if self.most_slots:
            welfare -= EXTRA_SLOT * self._extra_slots()
        return made_good, served, welfare

    def _extra_slots(self) -> int:
        """By how many the trial has raised the number of slots beyond `most_slots`."""
        room = {owner: self.most_slots[owner] - len(self.held[owner]) for owner in self._airtime_before}
        before = sum([spare for spare in room.values() if spare < 0])
        for _, old, new in self._edits:
            for slot in old:
                room[slot[2]] += 1
            for slot in new:
                room[slot[2]] -= 1
        return before - sum([spare for spare in room.values() if spare < 0])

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
        for owner, airtime in self._airtime_before.items():
            self.airtime[owner] = airtime
        self._end_trial()

    def pieces(self) -> Pieces:
        return [self.piece(owner) for owner in range(len(self.held))]

    def piece(self, owner: int) -> list[Interval]:
        return merge([slot[:2] for slot in self.held[owner]])

    def changed_pieces(self) -> dict[int, list[Interval]]:
        """What those whose slots the trial has changed would hold."""
        held: dict[int, set[Slot]] = {}
        for _, old, new in self._edits:
            for slot in set(old).symmetric_difference(new):
                if slot[2] not in held:
                    held[slot[2]] = set(self.held[slot[2]])
                held[slot[2]] ^= {slot}
        return {owner: merge([slot[:2] for slot in slots]) for owner, slots in held.items()}

    def _slot(self, owner: int, times: Interval) -> Slot:
        valuation = self.valuations[owner]
        return (*times, owner, valuation.wanted[bisect_left(valuation.ends, times[1])])

    def _end_trial(self) -> None:
        self._edits.clear()
        self._airtime_before.clear()
