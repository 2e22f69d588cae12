"""What a search is told, and how the schedules that it reaches are compared."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import exp, log

from allocation.ceiling.bound import Hints
from allocation.paper.valuation import Valuation
from allocation.progress import Watch
from allocation.search.gains import Promises
from allocation.search.tuning import PACKING, WORTH


@dataclass(frozen=True)
class Settings:
    """What a search is told besides the valuations."""

    seed: int
    effort: float
    ceiling: float
    watch: Watch
    has_breaks: bool
    hints: Hints | None


def can_compile(valuations: Sequence[Valuation]) -> bool:
    """The compiled search keeps tables with an entry for every spot that each advertiser might get."""
    spots = sum(v.most_airtime // v.min_length for v in valuations if v.whole)
    return 0 < spots <= PACKING.most_spots


def in_short_breaks(valuations: Sequence[Valuation], settings: Settings) -> bool:
    """Whether the day suits the compiled search, which goes through a break's spots one by one."""
    return settings.has_breaks and all(
        end - start <= PACKING.longest_break for start, end in valuations[0].offered
    )


@dataclass(frozen=True)
class Outcome:
    """What a schedule is compared by."""

    broken_promises: float
    """Minus the logarithm of `promises_kept`, but finite."""
    below_floor: int
    left_out: frozenset[int]
    score: float
    """The merit or `nash` as a share of the ceiling, but counting one second for whoever is left out."""

    @property
    def rank(self) -> tuple[float, int, int, float]:
        return -self.broken_promises, -self.below_floor, -len(self.left_out), self.score

    @property
    def at_ceiling(self) -> bool:
        return not (self.broken_promises or self.left_out) and self.score >= WORTH.ceiling_score

    def reaches(self, score: float) -> bool:
        return self.rank >= (0, 0, 0, score)

    def really_beats(self, other: "Outcome") -> bool:
        """Whether it is worth giving up an approved schedule for."""
        mended = other.broken_promises - self.broken_promises
        if mended < 0:
            return False
        if mended > log(WORTH.real_gain) or (mended and not self.broken_promises):
            return True
        own_misses = self.below_floor, len(self.left_out)
        other_misses = other.below_floor, len(other.left_out)
        if own_misses != other_misses:
            return own_misses < other_misses
        return self.left_out == other.left_out and self.score > WORTH.real_gain * other.score


class Judging:
    """Turns each advertiser's airtime into an outcome."""

    def __init__(self, valuations: Sequence[Valuation], ceiling: float) -> None:
        self.shares = int(sum(valuation.weight for valuation in valuations))
        self._weights = [float(valuation.weight) for valuation in valuations]
        self._targets = [valuation.target for valuation in valuations]
        self._must_be_heard = [owner for owner, v in enumerate(valuations) if v.must_be_heard]
        self._floors = [valuation.floor(self.shares) for valuation in valuations]
        self._promises = Promises(valuations)
        self._guaranteed = all(valuation.guaranteed for valuation in valuations)
        self._ceiling = ceiling
        alone = [v.most_airtime for v in valuations]
        self.all_might_be_met = self.outcome(alone).score * WORTH.ceiling_score <= 1
        """Whether the ceiling leaves room for everyone to get all that it asks for."""

    def outcome(self, airtime: Sequence[int]) -> Outcome:
        logs = [
            target.worth(seconds) if target else weight * log(seconds or 1)
            for target, weight, seconds in zip(self._targets, self._weights, airtime, strict=True)
        ]
        return Outcome(
            broken_promises=self._promises.mean_shortfall(airtime),
            below_floor=sum(seconds < floor for seconds, floor in zip(airtime, self._floors, strict=True)),
            left_out=frozenset(owner for owner in self._must_be_heard if not airtime[owner]),
            score=exp(max(-300, sum(logs) / self.shares)) / self._ceiling,
        )

    def misses_guarantee(self, outcome: Outcome) -> bool:
        return self._guaranteed and bool(outcome.below_floor)
