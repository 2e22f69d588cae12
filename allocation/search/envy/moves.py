"""Annealing's random moves, aimed at those who envy and those who are envied."""

from collections.abc import Callable
from random import Random

from allocation.search.annealing import Cells, Moves
from allocation.search.envy.tally import Envy
from allocation.search.envy.trimming import cheapest_cuts
from allocation.search.gains import Slot
from allocation.search.slot_edits import room_around
from allocation.search.tuning import ENVY
from allocation.search.working_schedule import Schedule


class EnvyMoves(Moves):
    def __init__(self, schedule: Schedule, random: Random, cells: Cells, envy: Envy) -> None:
        self._envy = envy
        super().__init__(schedule, random, cells)

    def try_one(self) -> None:
        super().try_one()
        # A second, blind move can mend the envy that the first one caused, if there are few slots to hit.
        if (
            not self._envy.total
            and self._schedule.slots
            and self._random() * (1 + len(self._schedule.slots)) < ENVY.second_moves
        ):
            self._any((self._resize, self._resize, self._offer))()

    def _frequencies(self) -> dict[Callable[[], None], int]:
        return super()._frequencies() | {self._trade: 5, self._trim: 1, self._console: 3, self._resize: 2}

    def _some_slot(self) -> Slot:
        """While there is envy, usually a slot of one of the two concerned."""
        if self._envy.total and self._random() < ENVY.aimed:
            owner, rival, _ = self._some_envy()
            if slots := self._schedule.held[owner] + self._schedule.held[rival]:
                return self._any(slots)
        return super()._some_slot()

    def _trim(self) -> None:
        """Make the cheapest cut to the slots of someone envied."""
        if self._envy.total:
            owner, rival, seconds = self._some_envy()
            if cuts := cheapest_cuts(self._schedule, owner, rival, seconds, drop=True):
                self._schedule.resize(owner, cuts[0].slot, cuts[0].kept)

    def _console(self) -> None:
        """Find more time for someone envious, or a slot elsewhere for someone envied."""
        if self._envy.total:
            self._place(self._any(self._some_envy()[:2]))

    def _resize(self) -> None:
        """Move one end of a slot, into unsold time or away from it. No neighbour takes what it frees."""
        slot = start, end, owner, _ = self._some_slot()
        if self._schedule.valuations[owner].whole:
            return
        earliest, latest = room_around(self._schedule, slot)
        least = self._schedule.least[owner]
        # Small steps are the likeliest.
        step = round((latest - earliest) ** self._random()) * self._any((-1, 1))
        if self._random() < 0.5:
            start = max(earliest, min(start + step, end - least))
        else:
            end = min(latest, max(end + step, start + least))
        self._schedule.resize(owner, slot[:2], (start, end))

    def _some_envy(self) -> tuple[int, int, int]:
        owner = self._any(self._envy.envied())
        return owner, *self._envy.keenest(owner)
