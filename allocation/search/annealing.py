"""Simulated annealing: try random moves, keep those that help, and ever fewer of those that cost a little."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from math import log
from random import Random
from typing import Protocol, TypeVar

from allocation.intervals import Interval
from allocation.search.gains import NO_GAIN, NO_LOSS, Gain, Slot
from allocation.search.slot_edits import clear, even_out, insert, remove, squeeze_in
from allocation.search.tuning import HEAT, MOVE, STEPS
from allocation.search.working_schedule import Schedule

T = TypeVar("T")
Cells = list[tuple[Interval, list[tuple[int, Interval]]]]


class Moves:
    """A move only proposes a change; the caller keeps it or undoes it."""

    def __init__(self, schedule: Schedule, random: Random, cells: Cells) -> None:
        self._schedule = schedule
        self._random = random.random
        self._owners = [owner for owner, windows in enumerate(schedule.windows) if windows]
        self._cells = cells
        self._repertoire = [move for move, times in self._frequencies().items() for _ in range(times)]

    def _frequencies(self) -> dict[Callable[[], None], int]:
        """The moves, and how often each is tried."""
        return {
            self._offer: 5,
            self._displace: 2,
            self._trade: 2,
            self._gather: 2,
            self._relocate: 1,
            self._drop: 1,
            self._even_out: 1,
            self._honour: 3 if self._schedule.aims.promises.owners else 0,
        }

    def try_one(self) -> None:
        if self._schedule.slots:
            self._any(self._repertoire)()
        elif self._owners:
            self._displace()

    def _offer(self) -> None:
        """Offer a time to the poorer of two who want it. This finds the corners of the day that few want."""
        cell, takers = self._any(self._cells)
        one, other = self._any(takers), self._any(takers)
        owner, window = one if self._schedule.wealth(one[0]) <= self._schedule.wealth(other[0]) else other
        time = self._time_in((max(cell[0], window[0]), min(cell[1], window[1])))
        insert(self._schedule, owner, window, time, evict=self._random() < 0.5)

    def _displace(self) -> None:
        """Place someone, one who is left out if any is, and find other places for those evicted."""
        self._push_in(self._any(self._schedule.left_out or self._owners))

    def _honour(self) -> None:
        """Likewise, for someone whose promise is not kept."""
        promises, airtime = self._schedule.aims.promises, self._schedule.airtime
        for _ in range(MOVE.tries):
            owner = self._any(promises.owners)
            if airtime[owner] < promises.seconds[owner]:
                self._push_in(owner)
                return

    def _push_in(self, owner: int) -> None:
        for _, _, evicted, _ in self._place(owner):
            if not self._rehouse(evicted):
                self._place(evicted)
                return

    def _trade(self) -> None:
        """Two owners take each other's places."""
        schedule = self._schedule
        start, end, owner, _ = self._some_slot()
        here = (start + end) // 2
        for _ in range(MOVE.tries):
            window, there = self._somewhere(owner)
            other = schedule.slots[min(schedule.position(there), len(schedule.slots) - 1)][2]
            if other != owner and (others_window := schedule.window_around(other, here, here + 1)):
                insert(schedule, owner, window, there, evict=True)
                insert(schedule, other, others_window, here, evict=True)
                return

    def _gather(self) -> None:
        """Give up a slot or two for one long one. Those evicted move to the places given up, if they can."""
        schedule = self._schedule
        owner = self._some_slot()[2]
        has_plenty = schedule.airtime[owner] >= MOVE.gather_below * schedule.least[owner]
        if schedule.valuations[owner].whole or has_plenty:
            return
        given_up = {self._any(schedule.held[owner]), self._any(schedule.held[owner])}
        length = sum(slot[1] - slot[0] for slot in given_up)
        if len(given_up) == 1:
            length += length // 2
        for slot in given_up:
            schedule.resize(owner, slot[:2], None)
        places = [(slot[0] + slot[1]) // 2 for slot in sorted(given_up)]
        slot = min(given_up)
        where = (slot[3], self._time_in(slot[:2])) if self._random() < 0.5 else self._somewhere(owner)
        evicted = [other for _, _, other, _ in clear(schedule, owner, *where, length)]
        homeless = evicted.copy()
        for time in places:
            for other in homeless or evicted:
                window = schedule.window_around(other, time, time + 1)
                if window and squeeze_in(schedule, other, window, time):
                    homeless = [who for who in homeless if who != other]
                    break
            else:
                even_out(schedule, (time, time + 1, owner, slot[3]))
        for other in homeless:
            self._rehouse(other)

    def _rehouse(self, owner: int) -> bool:
        return any(squeeze_in(self._schedule, owner, *self._somewhere(owner)) for _ in range(MOVE.tries))

    def _relocate(self) -> None:
        slot = self._some_slot()
        remove(self._schedule, slot)
        self._place(slot[2])

    def _drop(self) -> None:
        remove(self._schedule, self._some_slot())

    def _even_out(self) -> None:
        even_out(self._schedule, self._some_slot())

    def _some_slot(self) -> Slot:
        return self._any(self._schedule.slots)

    def _place(self, owner: int) -> list[Slot]:
        if not self._schedule.windows[owner]:
            return []
        return insert(self._schedule, owner, *self._somewhere(owner), evict=self._random() < 0.5)

    def _somewhere(self, owner: int) -> tuple[Interval, int]:
        window = self._any(self._schedule.windows[owner])
        return window, self._time_in(window)

    # These two use Random.random alone: it is the quickest, and its sequence is the same in every Python.

    def _time_in(self, interval: Interval) -> int:
        return interval[0] + int(self._random() * (interval[1] - interval[0]))

    def _any(self, items: Sequence[T]) -> T:
        return items[int(self._random() * len(items))]


def who_wants_when(schedule: Schedule) -> Cells:
    """Each cell that anyone wants, with the owners and windows that reach into it."""
    width = -(-max(valuation.ends[-1] for valuation in schedule.valuations) // MOVE.cells)
    takers = defaultdict(list)
    for owner, windows in enumerate(schedule.windows):
        for window in windows:
            taker = (owner, window)
            for start in range(window[0] - window[0] % width, window[1], width):
                takers[start].append(taker)
    return [((start, start + width), who) for start, who in takers.items()]


class Judge(Protocol):
    """Scores the trial on a schedule, then keeps or undoes it."""

    def gain(self, needed: Gain) -> Gain:
        """What the trial gains. Once that is sure to be below `needed`, any value below it will do."""

    def keep(self) -> None: ...

    def undo(self) -> None: ...


def keep_unless_worse(judge: Judge) -> bool:
    """End the trial, and say whether it was kept."""
    if judge.gain(NO_LOSS) < NO_LOSS:
        judge.undo()
        return False
    judge.keep()
    return True


def anneal(
    schedule: Schedule,
    judge: Judge,
    moves: Moves,
    random: Random,
    steps: int,
    hot: float,
    carry_on: Callable[[float], bool],
) -> None:
    """Leave `schedule` at the best state noted. Only the last rank of a gain is ever allowed to fall."""
    best_slots, ahead = schedule.slots.copy(), NO_GAIN
    next_copy = 0
    for step in range(steps):
        if step % STEPS.between_checks == 0 and not carry_on(step / steps):
            break
        heat = hot * (HEAT.cold / hot) ** (step / steps)
        needed = (0, 0, heat * log(1 - random.random()))
        moves.try_one()
        gain = judge.gain(needed)
        if gain < needed:
            judge.undo()
            continue
        judge.keep()
        ahead = (ahead[0] + gain[0], ahead[1] + gain[1], ahead[2] + gain[2])
        # The longer the schedule, the rarer the copies, so that their cost per move stays the same.
        if ahead > NO_GAIN and step >= next_copy:
            best_slots, ahead = schedule.slots.copy(), NO_GAIN
            next_copy = step + len(best_slots) // 64
    if ahead < NO_GAIN:
        schedule.splice(0, len(schedule.slots), best_slots)
        judge.keep()
