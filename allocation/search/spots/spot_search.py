"""The stages of the search for whole spots, and which rounds of annealing each gets."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import cycle, islice
from random import Random

import numpy as np

from allocation.paper.moving_knife import moving_knife
from allocation.paper.valuation import Pieces, Valuation
from allocation.search.outcome import Judging, Outcome, Settings
from allocation.search.spots import rotation, running_order
from allocation.search.spots.annealing import Prices, anneal, load
from allocation.search.spots.board import FIXED, Board, Numbers, build, options_for, restore, save
from allocation.search.spots.tuning import BUDGET, FROZEN, ROUNDS, SIZE, Round
from allocation.search.spots.worth_tables import WorthTables
from allocation.search.tuning import WORTH
from allocation.search.turn_taking import take_turns


def plan_day(valuations: Sequence[Valuation], settings: Settings) -> Pieces:
    """The `best` method for a day on which everyone has whole spots.

    Promises are first traded among themselves. From then on promises rank first, then floors, then the
    number served, and one is given up only for a higher one. Spacing comes last, and costs no `nash`.
    """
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
        self._moving_cost = WORTH.moving_all_approved * self.judging.shares / max(1, self._approved)
        board.options["bonus"] = board.options["is_approved"] * self._moving_cost
        self._keeps_balances = bool(valuations[0].target)
        self._is_shortened = self._keeps_balances and _size_of(board) > SIZE.most_with_balances
        self._size = SIZE.most_with_balances if self._is_shortened else _size_of(board)
        self._has_promises = any(valuation.promised for valuation in valuations)
        if not settings.hints:
            self._sharing = ROUNDS.sharing
        elif self._has_promises:
            self._sharing = ROUNDS.around_promises
        else:
            self._sharing = ROUNDS.guided

        self._tables = WorthTables(board, valuations)
        self._tables.at_fairness()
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
        self._tables.at_promises()
        usual_size, self._size = self._size, _size_of(self.board)
        self.fill()
        gently = [self._cooled(ROUNDS.promising[0])] if self._approved else []
        self._run([*gently, *ROUNDS.promising], share / 2, all_kept)
        if self._size < SIZE.large or self.outcome().broken_promises < BUDGET.hopeless:
            self._run(_in_turn(ROUNDS.promising, BUDGET.promising), share / 2, all_kept)
        self._tables.at_fairness()
        self._size = usual_size

    def share_out(self, share: float) -> None:
        self.fill()
        if self._approved:
            self._run(
                [self._cooled(ROUNDS.sharing[0])] * min(BUDGET.planning_again, self._rounds()),
                share,
                self._at_ceiling,
            )
        elif self._is_shortened and _is_nearly_all_promised(self._valuations):
            self._run([ROUNDS.spares], share, self._at_ceiling)
        elif self.judging.all_might_be_met:
            self._run(_in_turn(ROUNDS.filling, BUDGET.filling), share, self._at_ceiling)
        else:
            rounds = [self._shortened(each) for each in _in_turn(self._sharing, self._rounds())]
            self._run(rounds, share, self._at_ceiling, lambda: self.outcome().reaches(BUDGET.sharing_score))

    def persist(self, share: float) -> None:
        """On a small day one dead end costs much, and rounds are cheap. So go on while the score is low.

        Promises and approved spots lower the score too, so a day that has them is left as it is. So is one
        that keeps balances, as later days make up for it.
        """
        if not (self._approved or self._has_promises or self._keeps_balances) and self._size <= SIZE.small:
            rounds = _in_turn(ROUNDS.sharing + ROUNDS.guided, BUDGET.persisting)
            self._run(rounds, share, lambda: self.outcome().reaches(BUDGET.persisting_score))

    def serve_those_owed(self, share: float) -> None:
        """Without serving fewer, let those who are owed least be the ones who go without."""
        debts = {valuation.advertiser.owed for valuation in self._valuations}
        if self.outcome().left_out and len(debts) > 1 and not (self._approved or self._keeps_balances):
            self._tables.at_fairness(taking_turns=True)
            self._run(ROUNDS.sharing[:1], share)

    def space_out(self, share: float) -> None:
        """Among schedules that are as fair, find one in which each owner's spots lie evenly.

        On a day of a run they also move on from where they have been, and the breaks are level.
        """
        each = ROUNDS.spacing
        if self._keeps_balances:
            rotation.ask_for(self.board, self._valuations)
            each = ROUNDS.rotating
        self._run(
            [each._replace(steps=each.steps * min(1, BUDGET.spacing_effort / self._settings.effort))], share
        )
        self.fill()

    def fill(self) -> None:
        """Sell any room that someone can use."""
        load(self.board, np.zeros(0, np.int64), then_fill=True)

    def outcome(self) -> Outcome:
        in_spots = (self.board.owners["spots"] * self.board.owners["length"]).tolist()
        owners = zip(self._valuations, in_spots, self._fixed_airtime, strict=True)
        return self.judging.outcome([seconds if v.whole else fixed for v, seconds, fixed in owners])

    def pieces(self) -> Pieces:
        """The spots with their times, but for the fixed ones."""
        return running_order.timed(self.board, self._valuations, self._random)

    def _at_ceiling(self) -> bool:
        return self.outcome().at_ceiling

    def _rounds(self) -> int:
        most, steps = BUDGET.sharing_with_promises if self._has_promises else BUDGET.sharing
        return max(1, min(most, round(steps / max(1, ROUNDS.sharing[0].steps * self._size))))

    def _shortened(self, usual: Round) -> Round:
        """Those who can have all that they ask for need little search, which counts on a large day."""
        if not (hints := self._settings.hints) or self._size < SIZE.large:
            return usual
        unsated = float(np.mean(hints.spots < self.board.owners["most"] - 0.01))
        return usual._replace(steps=usual.steps * min(1, BUDGET.least_sharing + unsated))

    def _cooled(self, usual: Round) -> Round:
        """Heat would scatter the approved spots."""
        cooling = min(1, ROUNDS.approved_heat * self._moving_cost / usual.heat[0])
        return usual._replace(heat=(usual.heat[0] * cooling, usual.heat[1] * cooling))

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
                with self._tables.following(self._settings.hints, each.regret):
                    self._anneal(each, succeeded, partial(_part_of, carry_on, number, len(rounds)))

    def _anneal(self, each: Round, succeeded: Callable[[], bool], carry_on: Callable[[float], bool]) -> None:
        """Leave the board at the best state that was noted, or at the last of several as good."""
        steps = round(self._settings.effort * each.steps * self._size)
        at_a_time = max(1, min(ROUNDS.steps_between_checks, steps // 10))
        best, best_reached = save(self.board), self._tables.reached()
        for step in range(0, steps, at_a_time):
            if not carry_on(step / steps):
                break
            anneal(self.board, at_a_time, each.relocating, _prices(each, step / steps))
            if (reached := self._tables.reached()) >= best_reached:
                improved, best, best_reached = reached > best_reached, save(self.board), reached
                if improved and succeeded():
                    break
        restore(self.board, best)

    def _load(self, options: Numbers) -> None:
        load(self.board, options, then_fill=False)


def _in_turn(rounds: Sequence[Round], count: int) -> list[Round]:
    return list(islice(cycle(rounds), count))


def _is_nearly_all_promised(valuations: Sequence[Valuation]) -> bool:
    """Whether everyone has a daily limit, and at least nine in ten have a promise."""
    return all(v.cap for v in valuations) and sum(not v.promised for v in valuations) <= len(valuations) // 10


def _part_of(carry_on: Callable[[float], bool], number: int, rounds: int, done: float) -> bool:
    return carry_on((number + done) / rounds)


def _size_of(board: Board) -> float:
    """The number of options that a round's steps are counted for."""
    if not len(board.takers):
        return 0
    options = max(SIZE.least, len(board.takers), len(board.order) // SIZE.places_per_option)
    return min(options, SIZE.taper_from + SIZE.taper * max(0, options - SIZE.taper_from), SIZE.most)


def _prices(each: Round, done: float) -> Prices:
    def between(first: float, last: float) -> float:
        return float(first * (last / first) ** done) if first else 0.0

    heat = between(*each.heat) if done < 1 - ROUNDS.settling else FROZEN
    return Prices(worth=1 / heat, evenness=between(*each.evenness), scatter=float(each.scatter))
