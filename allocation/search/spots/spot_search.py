"""The stages of the search for whole spots, and which rounds of annealing each gets."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import cycle, islice
from random import Random

import numpy as np

from allocation.paper.moving_knife import moving_knife
from allocation.paper.valuation import Pieces, Valuation
from allocation.search.gains import UPHEAVAL
from allocation.search.outcome import Judging, Outcome, Settings
from allocation.search.spots import rotation, running_order
from allocation.search.spots.annealing import Prices, anneal, load
from allocation.search.spots.board import FIXED, Board, Numbers, build, options_for, restore, save
from allocation.search.spots.worth_tables import Aims
from allocation.search.turn_taking import take_turns


@dataclass(frozen=True)
class Round:
    """One spell of annealing. A pair is a value at the start and at the end."""

    steps: float
    """For each option on the board."""
    heat: tuple[float, float]
    """At 0.02, a move that costs one advertiser 2% of its airtime is often kept."""
    scatter: float
    """The price of the square root of a bin's room, in temperatures."""
    evenness: tuple[float, float] = (2, 2)
    """The price of spacing and spread, in temperatures."""
    relocating: int = 50
    """In a hundred moves, how many move one of an owner's spots instead of adding one."""
    regret: float = 0
    """If above zero, it follows the ceiling's hints, and a spot costs this many times its regret."""


FROZEN = 1e-9
"""The heat at which no worth is given up."""

PROMISING = (Round(100, (0.2, 0.01), 0.5, (0, 0)), Round(100, (0.4, 0.02), 1, (0, 0)))
SHARING = (Round(170, (0.04, 0.003), 3), Round(170, (0.03, 0.002), 10), Round(170, (0.1, 0.004), 1))
"""Rounds are taken in turn. Each kind gets out of dead ends that the others do not."""
GUIDED = (
    Round(170, (0.04, 0.003), 1, regret=3),
    Round(170, (0.025, 0.002), 3, regret=3),
    Round(170, (0.1, 0.004), 1, regret=3),
    Round(170, (0.1, 0.004), 0.3, regret=0.5),
)
"""Instead of `SHARING` where the ceiling gives hints."""
AROUND_PROMISES = (
    Round(170, (0.06, 0.004), 1, (0, 0), regret=1),
    Round(170, (0.03, 0.003), 1, (0, 0), regret=1),
)
"""Instead of `GUIDED` on a day with promises. The hints count less, as they know little of separation."""
FILLING = (Round(80, (0.05, 0.002), 12), Round(170, (0.03, 0.002), 10))
"""For a day that might hold all that everyone asks for, perhaps only to the second."""
SPARES = Round(20, (0.03, 0.003), 1, (0, 0), regret=1)
"""For a large day of a run that is nearly all promised, where only a few spare spots are left to place."""
SPACING = Round(30, (FROZEN, FROZEN), 0, (30, 300), relocating=100)
ROTATING = Round(60, (FROZEN, FROZEN), 0, (7, 200), relocating=100)
SPACING_EFFORT = 5
"""Effort beyond this goes to fairness alone."""

SHARING_BUDGET, PROMISED_BUDGET = (4, 330_000), (10, 700_000)
"""The most rounds of sharing, and about how many steps they may take. Promises make dead ends deeper."""
FILLING_ROUNDS, PROMISING_ROUNDS = 10, 4

PERSISTING_SIZE, PERSISTING_ROUNDS = 400, 30
"""A board of up to this size gets up to this many further rounds."""
PERSISTING_SCORE = 0.997
"""They end when the score reaches this."""

LEAST_SIZE, MOST_SIZE = 200, 50_000
"""A board's size is its number of options, kept within these. A round's steps are in proportion to it."""
TAPER_FROM, TAPER = 3000, 0.25
"""Beyond this many options, each adds only this much to the size."""

BALANCED_SIZE = 1500
"""With balances, later days make up for a shorter search. So only promises get rounds of a larger size."""

LARGE = 1500
"""From this size, rounds are cut short where little is to be gained."""
LEAST_STEPS = 0.2
"""On a large board, a round of sharing keeps at least this share of its steps."""
HOPELESS = 0.01
"""A large board gets no further rounds for promises if the first ones leave this much broken."""

SETTLING = 0.08
"""The share of a round, at its end, that is frozen."""
APPROVED_HEAT = 0.5
"""When planning again, the first heat is at most this much of the cost of moving one approved spot."""
NEAR_ENOUGH = 0.9995
"""No further round of sharing starts after this score."""
STEPS_AT_A_TIME = 4000
"""Between two looks at the progress, and at whether to stop."""


def plan_day(valuations: Sequence[Valuation], settings: Settings) -> Pieces:
    """The `best` method for a day on which everyone has whole spots."""
    pins = [list(valuation.advertiser.pinned) for valuation in valuations]
    search = SpotSearch(valuations, pins, settings)
    approved = search.outcome() if search.start_from_approved() else None
    as_approved = save(search.board)
    search.keep_promises(share=0.3)
    search.share_out(share=0.7)
    search.persist(share=0.1)
    search.fill()
    if search.judging.misses_guarantee(search.outcome()):
        search.start_from(moving_knife(valuations))
        search.share_out(share=0.5)
    if approved and not search.outcome().really_beats(approved):
        restore(search.board, as_approved)
        search.fill()
        pieces = search.pieces()
    else:
        search.serve_those_owed(share=0.3)
        search.space_out(share=0.9)
        pieces = take_turns(valuations, search.pieces())
    if search.outcome().at_ceiling:
        settings.watch.reach_ceiling()
    return [sorted(piece + own) for piece, own in zip(pieces, pins, strict=True)]


def place_promised(valuations: Sequence[Valuation], settings: Settings, share: float) -> Pieces:
    """The promised spots alone, as a start for the general search."""
    search = SpotSearch(valuations, [list(v.advertiser.pinned) for v in valuations], settings)
    search.keep_promises(share)
    return search.pieces()


def rearrange(valuations: Sequence[Valuation], pieces: Pieces, settings: Settings, share: float) -> Pieces:
    """Improve the whole spots among these pieces. Slots of any length stay where they are."""
    staying = [[] if v.whole else piece for v, piece in zip(valuations, pieces, strict=True)]
    fixed = [[*own, *v.advertiser.pinned] for v, own in zip(valuations, staying, strict=True)]
    search = SpotSearch(valuations, fixed, settings)
    search.start_from([piece if v.whole else [] for v, piece in zip(valuations, pieces, strict=True)])
    search.share_out(0.7 * share)
    search.space_out(0.3 * share)
    return [spots + own for spots, own in zip(search.pieces(), staying, strict=True)]


class SpotSearch:
    """A day's whole spots around its `fixed` slots, and the stages that improve them.

    A stage is told `share`: how much of the progress still to be reported is its own.
    """

    def __init__(self, valuations: Sequence[Valuation], fixed: Pieces, settings: Settings) -> None:
        self._valuations, self._settings, self._random = valuations, settings, Random(settings.seed)
        self.judging = Judging(valuations, settings.ceiling)
        self.board = board = build(valuations, fixed, self._random.getrandbits(63))
        self._fixed_airtime = [sum(end - start for start, end in own) for own in fixed]
        self._approved = sum(len(set(v.advertiser.previous) - set(v.advertiser.pinned)) for v in valuations)
        self._moving_cost = UPHEAVAL * self.judging.shares / max(1, self._approved)
        board.options["bonus"] = board.options["is_approved"] * self._moving_cost
        self._keeps_balances = bool(valuations[0].target)
        self._is_shortened = self._keeps_balances and _size_of(board) > BALANCED_SIZE
        self._size = BALANCED_SIZE if self._is_shortened else _size_of(board)
        self._has_promises = any(valuation.promised for valuation in valuations)
        self._sharing = (AROUND_PROMISES if self._has_promises else GUIDED) if settings.hints else SHARING

        self._aims = Aims(board, valuations)
        self._aims.at_fairness()
        self._load(np.flatnonzero(board.options["bin"] == FIXED))
        self._empty = save(board)

    def start_from(self, pieces: Pieces) -> None:
        restore(self.board, self._empty)
        self._load(options_for(self.board, pieces))

    def start_from_approved(self) -> bool:
        """Put back the approved spots that the requests allow. Say whether they could all stand."""
        options = self.board.options
        approved = np.flatnonzero(options["is_approved"])
        self._load(approved[np.argsort(options["opens"][approved], kind="stable")])
        all_back = 0 < self._approved == self.board.bins["spots"].sum()
        return all_back and not self.judging.misses_guarantee(self.outcome())

    def keep_promises(self, share: float) -> None:
        def all_kept() -> bool:
            return not self.outcome().broken_promises

        if all_kept():
            return
        self._aims.at_promises()
        usual_size, self._size = self._size, _size_of(self.board)
        self.fill()
        gently = [self._cooled(PROMISING[0])] if self._approved else []
        self._run([*gently, *PROMISING], share / 2, all_kept)
        if self._size < LARGE or self.outcome().broken_promises < HOPELESS:
            self._run(list(islice(cycle(PROMISING), PROMISING_ROUNDS)), share / 2, all_kept)
        self._aims.at_fairness()
        self._size = usual_size

    def share_out(self, share: float) -> None:
        self.fill()
        if self._approved:
            self._run([self._cooled(SHARING[0])] * min(2, self._rounds()), share, self._at_ceiling)
        elif self._is_shortened and _is_nearly_all_promised(self._valuations):
            self._run([SPARES], share, self._at_ceiling)
        elif self.judging.all_might_be_met:
            self._run(list(islice(cycle(FILLING), FILLING_ROUNDS)), share, self._at_ceiling)
        else:
            rounds = [self._shortened(each) for each in islice(cycle(self._sharing), self._rounds())]
            self._run(rounds, share, self._at_ceiling, lambda: self.outcome().reaches(NEAR_ENOUGH))

    def persist(self, share: float) -> None:
        """On a small day one dead end costs much, and rounds are cheap. So go on while the score is low.

        Promises and approved spots lower the score too, so a day that has them is left as it is. So is one
        that keeps balances, as later days make up for it.
        """
        if (
            not (self._approved or self._has_promises or self._keeps_balances)
            and self._size <= PERSISTING_SIZE
        ):
            rounds = list(islice(cycle(SHARING + GUIDED), PERSISTING_ROUNDS))
            self._run(rounds, share, lambda: self.outcome().reaches(PERSISTING_SCORE))

    def serve_those_owed(self, share: float) -> None:
        """Without serving fewer, let those who are owed least be the ones who go without."""
        debts = {valuation.advertiser.owed for valuation in self._valuations}
        if self.outcome().left_out and len(debts) > 1 and not (self._approved or self._keeps_balances):
            self._aims.at_fairness(taking_turns=True)
            self._run(SHARING[:1], share)

    def space_out(self, share: float) -> None:
        """Among schedules that are as fair, find one in which each owner's spots lie evenly.

        On a day of a run they also move on from where they have been, and the breaks are level.
        """
        each = SPACING
        if self._keeps_balances:
            rotation.ask_for(self.board, self._valuations)
            each = ROTATING
        self._run([replace(each, steps=each.steps * min(1, SPACING_EFFORT / self._settings.effort))], share)
        self.fill()

    def fill(self) -> None:
        """Sell any room that someone can use."""
        load(self.board, np.zeros(0, np.int64), then_fill=True)

    def outcome(self) -> Outcome:
        counted = (self.board.owners["spots"] * self.board.owners["length"]).tolist()
        return self.judging.outcome(
            [
                spots if valuation.whole else fixed
                for valuation, spots, fixed in zip(
                    self._valuations, counted, self._fixed_airtime, strict=True
                )
            ]
        )

    def pieces(self) -> Pieces:
        """The spots with their times, but for the fixed ones."""
        return running_order.timed(self.board, self._valuations, self._random)

    def _at_ceiling(self) -> bool:
        return self.outcome().at_ceiling

    def _rounds(self) -> int:
        most, steps = PROMISED_BUDGET if self._has_promises else SHARING_BUDGET
        return max(1, min(most, round(steps / max(1, SHARING[0].steps * self._size))))

    def _shortened(self, usual: Round) -> Round:
        """Those who can have all that they ask for need little search, which counts on a large day."""
        if not (hints := self._settings.hints) or self._size < LARGE:
            return usual
        unsated = float(np.mean(hints.spots < self.board.owners["most"] - 0.01))
        return replace(usual, steps=usual.steps * min(1, LEAST_STEPS + unsated))

    def _cooled(self, usual: Round) -> Round:
        """Heat would scatter the approved spots."""
        cooling = min(1, APPROVED_HEAT * self._moving_cost / usual.heat[0])
        return replace(usual, heat=(usual.heat[0] * cooling, usual.heat[1] * cooling))

    def _run(
        self,
        rounds: Sequence[Round],
        share: float,
        succeeded: Callable[[], bool] = lambda: False,
        good_enough: Callable[[], bool] = lambda: False,
    ) -> None:
        """Stop as soon as the stage has `succeeded`, or between two rounds if the board is `good_enough`."""
        with self._settings.watch.stage(share) as carry_on:
            for number, each in enumerate(rounds):
                if succeeded() or (number and good_enough()):
                    break
                with self._aims.following(self._settings.hints, each.regret):
                    self._anneal(each, succeeded, partial(_part_of, carry_on, number, len(rounds)))

    def _anneal(self, each: Round, succeeded: Callable[[], bool], carry_on: Callable[[float], bool]) -> None:
        """Leave the board at the best state that was noted, or at the last of several as good."""
        steps = round(self._settings.effort * each.steps * self._size)
        at_a_time = max(1, min(STEPS_AT_A_TIME, steps // 10))
        best, best_reached = save(self.board), self._aims.reached()
        for step in range(0, steps, at_a_time):
            if not carry_on(step / steps):
                break
            anneal(self.board, at_a_time, each.relocating, _prices(each, step / steps))
            if (reached := self._aims.reached()) >= best_reached:
                improved, best, best_reached = reached > best_reached, save(self.board), reached
                if improved and succeeded():
                    break
        restore(self.board, best)

    def _load(self, options: Numbers) -> None:
        load(self.board, options, then_fill=False)


def _is_nearly_all_promised(valuations: Sequence[Valuation]) -> bool:
    return all(v.cap for v in valuations) and sum(not v.promised for v in valuations) <= len(valuations) // 10


def _part_of(carry_on: Callable[[float], bool], number: int, rounds: int, done: float) -> bool:
    return carry_on((number + done) / rounds)


def _size_of(board: Board) -> float:
    """The number of options that a round's steps are counted for."""
    if not len(board.takers):
        return 0
    options = max(LEAST_SIZE, len(board.takers), len(board.order) // 4)
    return min(options, TAPER_FROM + TAPER * max(0, options - TAPER_FROM), MOST_SIZE)


def _prices(each: Round, done: float) -> Prices:
    def between(first: float, last: float) -> float:
        return float(first * (last / first) ** done) if first else 0.0

    heat = between(*each.heat) if done < 1 - SETTLING else FROZEN
    return Prices(worth=1 / heat, evenness=between(*each.evenness), scatter=float(each.scatter))
