"""Simulated annealing: keep every move that helps, and ever fewer of those that cost a little."""

from math import log
from random import Random

from allocation.search.moves import Moves
from allocation.search.schedule import Schedule
from allocation.watch import Watch

HOT, COLD = 0.02, 0.0003
"""The first and last temperature, in units of log airtime: 0.02 is one advertiser losing 2%."""


def anneal(schedule: Schedule, steps: int, random: Random, watch: Watch) -> None:
    """Leave `schedule` at the best state seen. No move that costs a floor, or serves fewer, is kept."""
    # Among a few advertisers every move is a big one, and it takes more heat to leave a dead end.
    hot = max(HOT, 1 / len(schedule.valuations))
    moves = Moves(schedule, random)
    best_slots = schedule.slots.copy()
    behind_best = 0.0
    for step in range(steps):
        if step % 256 == 0 and not watch.carry_on(step / steps):
            break
        temperature = hot * (COLD / hot) ** (step / steps)
        moves.try_one()
        made_good, served, welfare = gain = schedule.gain()
        if gain < (0, 0, temperature * log(1 - random.random())):
            schedule.undo()
            continue
        schedule.keep()
        behind_best -= welfare
        if made_good or served or behind_best < 0:
            best_slots, behind_best = schedule.slots.copy(), 0.0
    schedule.reset(best_slots)
