"""Simulated annealing: keep every move that helps, and ever fewer of those that cost a little."""

from collections.abc import Callable
from math import log
from random import Random
from typing import Protocol

from allocation.search.aims import NO_GAIN, NO_LOSS, Gain
from allocation.search.moves import Moves
from allocation.search.schedule import Schedule

COLD = 0.0003
"""The last temperature, in units of log airtime: 0.02 would be one advertiser losing 2%."""

CHECK_EVERY = 64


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
        if step % CHECK_EVERY == 0 and not carry_on(step / steps):
            break
        needed = (0, 0, hot * (COLD / hot) ** (step / steps) * log(1 - random.random()))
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
