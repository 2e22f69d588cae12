"""The `best` method: a local search that starts from Algorithm 1 and never gives up a floor."""

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

from allocation.moving_knife import moving_knife
from allocation.search.annealing import anneal
from allocation.search.leftovers import hand_out_leftovers
from allocation.search.schedule import Schedule
from allocation.valuation import Pieces, Valuation
from allocation.watch import Watch


@dataclass(frozen=True)
class Terms:
    seed: int
    effort: float
    ceiling: float
    watch: Watch


def envy_free(valuations: Sequence[Valuation], terms: Terms) -> Pieces:
    return best(valuations, terms)


def best(valuations: Sequence[Valuation], terms: Terms) -> Pieces:
    if not valuations:
        return []
    schedule = Schedule(valuations, moving_knife(valuations))
    anneal(schedule, round(terms.effort * _steps(valuations)), Random(terms.seed), terms.watch)
    return hand_out_leftovers(valuations, schedule.pieces())


def _steps(valuations: Sequence[Valuation]) -> int:
    """Effort is counted in moves, not seconds, so that a slow machine gives the same slots."""
    windows = sum(len(valuation.wanted) for valuation in valuations)
    return min(400 * windows, 60_000) + 200 * len(valuations)
