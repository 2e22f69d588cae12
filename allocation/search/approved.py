"""Planning again: the approved slots are the start, and give way only to a real gain."""

from dataclasses import dataclass

from allocation.paper.valuation import Pieces
from allocation.search.aims import BREACH
from allocation.search.schedule import Schedule

REAL_GAIN = 1.01
"""A rise in `nash` by no more than this factor could be the luck of another seed."""


@dataclass(frozen=True)
class Outcome:
    """A schedule, and what it is compared by."""

    pieces: Pieces
    below_floor: int
    left_out: frozenset[int]
    score: float

    @property
    def rank(self) -> tuple[int, int, float]:
        return -self.below_floor, -len(self.left_out), self.score

    def really_beats(self, other: "Outcome") -> bool:
        if self.rank[:2] != other.rank[:2]:
            return self.rank > other.rank
        return self.left_out == other.left_out and self.score > REAL_GAIN * other.score


def restore_approved(schedule: Schedule) -> bool:
    """Put back each approved slot that the requests still allow, and say whether all were."""
    for start, end, owner in sorted(schedule.aims.approved):
        least = schedule.least[owner]
        right_length = end - start == least if schedule.valuations[owner].whole else end - start >= least
        if right_length and schedule.window_around(owner, start, end) and not schedule.during(start, end):
            schedule.add(owner, (start, end))
            if schedule.gain(BREACH) == BREACH:
                schedule.undo()
            else:
                schedule.keep()
    return len(schedule.slots) == len(schedule.aims.approved)
