"""The search's running account of envy, brought up to date from the owners that a trial touched."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from allocation.intervals import Interval
from allocation.search.envy.appraising import Seconds, appraiser
from allocation.search.gains import BREACH, Gain
from allocation.search.working_schedule import Schedule


class Envy:
    """Envy is counted in seconds, summed over every pair, beyond the larger of what the two are `forgiven`.

    Like `Schedule.held`, it shows the schedule as last kept. So end a trial here, not on the schedule.
    """

    def __init__(self, schedule: Schedule, forgiven: Sequence[int]) -> None:
        self.price: float | None = None
        """What a second of envy costs in log airtime. With no price, only promises and floors outrank it."""
        self._schedule = schedule
        self._size = len(forgiven)
        self._appraise = appraiser(schedule.valuations)
        # _worth[owner, who] is the airtime `who` needs so as not to envy the owner, less what is forgiven.
        self._worth = np.empty((self._size, self._size), np.int32)
        self._trial: tuple[dict[int, Seconds], Seconds, NDArray[np.int64]] | None = None
        self.recount(forgiven)

    def recount(self, forgiven: Sequence[int] | None = None) -> None:
        """Start afresh from the schedule, in the same memory, and with a new `forgiven` if one is given."""
        schedule = self._schedule
        if forgiven is not None:
            self._forgiven = np.array(forgiven, np.int32)
        self._airtime = np.array(schedule.airtime, np.int32)
        self._envied = np.zeros(self._size, np.int64)
        for owner in range(self._size):
            self._worth[owner] = self._worth_of(owner, schedule.on_air(owner))
            self._envied[owner] = _excess(self._worth[owner], self._airtime).sum()
        self.total = int(self._envied.sum())

    def envied(self) -> list[int]:
        """The owners whom anyone envies."""
        return self._envied.nonzero()[0].tolist()

    def keenest(self, owner: int) -> tuple[int, int]:
        """Who envies `owner` most, and by how many seconds: 0 or less if nobody does."""
        excess = self._worth[owner] - self._airtime
        who = int(excess.argmax())
        return who, int(excess[who])

    def rivals(self, owner: int) -> list[tuple[int, int]]:
        """All who envy `owner`, the keenest first, and by how many seconds."""
        excess = self._worth[owner] - self._airtime
        envious = (excess > 0).nonzero()[0]
        return sorted(zip(envious.tolist(), excess[envious].tolist(), strict=True), key=lambda pair: -pair[1])

    def gain(self, needed: Gain) -> Gain:
        """The schedule's gain after paying for envy."""
        gain = self._schedule.gain(BREACH)
        if self._charged(gain, -self.total) < needed:
            return gain  # Even an end to all envy would not save this trial.
        return self._charged(gain, self._weigh_trial())

    def keep(self) -> None:
        if self._trial is None:
            self._weigh_trial()
        if self._trial is not None:
            rows, self._airtime, self._envied = self._trial
            for owner, row in rows.items():
                self._worth[owner] = row
            self.total = int(self._envied.sum())
        self._trial = None
        self._schedule.keep()

    def undo(self) -> None:
        self._trial = None
        self._schedule.undo()

    def _charged(self, gain: Gain, rise: int) -> Gain:
        made_good, served, welfare = gain
        if self.price is None:
            return made_good or -rise, served, welfare
        return made_good, served, welfare - self.price * rise

    def _weigh_trial(self) -> int:
        rows = {
            owner: self._worth_of(owner, piece) for owner, piece in self._schedule.changed_on_air().items()
        }
        if not rows:
            return 0
        airtime, envied = self._airtime.copy(), self._envied.copy()
        for who in rows:
            old, new = int(airtime[who]), self._schedule.airtime[who]
            if new != old:
                airtime[who] = new
                # Its envy of an owner changes by the part of old..new that the owner's slots exceed.
                between = np.minimum(_excess(self._worth[:, who], min(old, new)), abs(new - old))
                envied += between if new < old else -between
        envied[list(rows)] = _excess(np.array(list(rows.values())), airtime).sum(axis=1)
        self._trial = rows, airtime, envied
        return int(envied.sum()) - self.total

    def _worth_of(self, owner: int, piece: list[Interval]) -> Seconds:
        worth: Seconds = self._appraise(owner, piece) - np.maximum(self._forgiven, self._forgiven[owner])
        return worth


def _excess(worth: Seconds, airtime: Seconds | int) -> Seconds:
    excess: Seconds = np.maximum(worth - airtime, 0)
    return excess
