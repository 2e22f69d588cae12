"""The stages that both searching methods are made of, and how long each goes on."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import exp, log
from random import Random

from allocation.moving_knife import moving_knife
from allocation.search.annealing import Judge, anneal
from allocation.search.envy import Envy
from allocation.search.envy_moves import EnvyMoves
from allocation.search.leftovers import hand_out_leftovers
from allocation.search.moves import Moves, who_wants_when
from allocation.search.schedule import Schedule
from allocation.search.trimming import trim_all
from allocation.valuation import Pieces, Valuation
from allocation.watch import Watch

CLOSE_ENOUGH = 0.9999
"""The score that counts as reaching the ceiling, which whole seconds can seldom reach exactly."""

TRIMMABLE = 0.12
"""The share of its airtime that an owner should be able to lose without losing a slot."""

PRICE = 2
"""What a second of envy costs, in seconds of a typical advertiser's airtime."""


@dataclass(frozen=True)
class Terms:
    """What a search is told besides the valuations."""

    seed: int
    effort: float
    ceiling: float
    watch: Watch


class Search:
    """A schedule that starts from Algorithm 1, and so keeps every floor after every stage.

    A stage is told `share`: how much of the progress still to be reported is its own. Stages are counted
    in moves, not seconds, so that a slow machine gives the same slots.
    """

    def __init__(self, valuations: Sequence[Valuation], terms: Terms) -> None:
        self.schedule = Schedule(valuations, moving_knife(valuations))
        self._terms = terms
        self._random = Random(terms.seed)
        self._size = size = len(valuations)
        self._cells = who_wants_when(self.schedule)
        self._moves = Moves(self.schedule, self._random, self._cells)
        self._done = 0.0
        windows = sum(len(valuation.wanted) for valuation in valuations)
        self._steps = min(400 * windows, 500 * size**2, 40_000) + 200 * size
        self._envy_steps = max(min(200 * size, 1800), 6 * size)
        # Among a few advertisers every move is a big one, and it takes more heat to leave a dead end.
        self._hot, self._warm = max(0.02, 1 / size), max(0.003, 2 / size**2)

    def raise_nash(self, share: float, thoroughness: float = 1) -> None:
        schedule = self.schedule
        self._anneal(schedule, self._moves, thoroughness * self._steps, self._hot, share, self.at_ceiling)
        self.adopt(hand_out_leftovers(schedule.valuations, schedule.pieces()))

    def loosen(self, envy: Envy, share: float) -> None:
        """Steer owners to fewer, longer slots, since a slot of the least length cannot be trimmed."""
        schedule = self.schedule
        unenvied = [airtime - envy.keenest(owner)[1] for owner, airtime in enumerate(schedule.airtime)]
        schedule.most_slots = [
            max(1, int((1 - TRIMMABLE) * airtime / least))
            for airtime, least in zip(unenvied, schedule.least, strict=True)
        ]
        if any(len(held) > most for held, most in zip(schedule.held, schedule.most_slots, strict=True)):
            steps = min(100 * self._size, 8000 + 20 * self._size)
            self._anneal(schedule, self._moves, steps, self._warm, share, lambda: False)

    def price_out(self, envy: Envy, share: float) -> None:
        """Go on raising `nash`, but paying for envy, until there is none."""
        envy.price = PRICE * self._size / max(1, sum(self.schedule.airtime))
        self._anneal_with(envy, share, lambda: not envy.total)

    def trim(self, envy: Envy, drop: bool = False) -> None:
        trim_all(self.schedule, envy, drop, self.carry_on)

    def regain(self, envy: Envy, share: float) -> None:
        """Lessen envy at any cost but a floor, and win back the airtime that can be had without more."""
        envy.price = None
        self.schedule.most_slots = []
        self._anneal_with(envy, share, lambda: not envy.total and self.at_ceiling())

    def adopt(self, pieces: Pieces) -> None:
        self.schedule.adopt(pieces)
        self.schedule.keep()

    def finish(self) -> Pieces:
        if self.at_ceiling() and not self._terms.watch.interrupted:
            self._terms.watch.stopped = "ceiling"
        return self.schedule.pieces()

    def score(self) -> float:
        """`nash` as a share of the ceiling, but counting one second for whoever is left out."""
        return exp(sum(log(a) for a in self.schedule.airtime if a) / self._size) / self._terms.ceiling

    def at_ceiling(self) -> bool:
        return not self.schedule.left_out and self.score() >= CLOSE_ENOUGH

    def carry_on(self) -> bool:
        return self._terms.watch.carry_on(self._done)

    def _anneal_with(self, envy: Envy, share: float, enough: Callable[[], bool]) -> None:
        moves = EnvyMoves(self.schedule, self._random, self._cells, envy)
        self._anneal(envy, moves, self._envy_steps, self._warm, share, enough)

    def _anneal(
        self, judge: Judge, moves: Moves, steps: float, hot: float, share: float, enough: Callable[[], bool]
    ) -> None:
        span = share * (1 - self._done)

        def carry_on(done: float) -> bool:
            return not enough() and self._terms.watch.carry_on(self._done + span * done)

        anneal(self.schedule, judge, moves, self._random, round(self._terms.effort * steps), hot, carry_on)
        if not self._terms.watch.interrupted:
            self._done += span
