"""What each number of spots is worth to each owner, as the board's tables `need` and `worth`."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
from numpy.typing import NDArray

from allocation.ceiling.bound import Hints
from allocation.paper.valuation import Valuation
from allocation.search.spots.board import DRAWS, Board
from allocation.search.spots.tuning import HINTING
from allocation.search.tuning import WORTH

# The needs, in rising order of rank, are the digits of one whole number.
SERVED, FLOOR_SECOND, PROMISE_UNIT = 1, 2**10, 2**33
ALL_PROMISES = 2**29
"""The units that all the promises share, so that no sum of needs can overflow."""
FIRST_PROMISED_SPOT = 8
"""A promise without a spot makes `promises_kept` zero, so its first counts as this many of the largest."""


class WorthTables:
    """Each entry of a table is an owner, and a number of spots that it might have."""

    def __init__(self, board: Board, valuations: Sequence[Valuation]) -> None:
        self._board, self._valuations = board, valuations
        owners = board.owners
        self._who = who = np.repeat(np.arange(len(owners)), owners["most"] + 2)
        spots = np.minimum(np.arange(len(who)) - owners["first_level"][who], owners["most"][who])
        self._whole = np.array([v.whole for v in valuations])[who]
        self._spots = np.where(self._whole, spots, 0.0)
        self._airtime = self._spots * owners["length"][who]
        self._must_be_heard = np.array([v.must_be_heard for v in valuations])[who]
        self._worth, self._bonus = board.worth, board.options["bonus"]

    def at_promises(self) -> None:
        """Count the promises alone, in spots, so that annealing may trade one against another."""
        kept = self._promises_kept()
        self._board.need[:] = np.where(kept > 0, SERVED, 0)
        self._board.worth[:] = kept / self._board.owners["length"].mean()

    def at_fairness(self, taking_turns: bool = False) -> None:
        """With `taking_turns`, `owed` decides who goes without. That hinders finding room for one more."""
        valuations, served = self._valuations, self._spots > 0
        owners, kept, shares = self._board.owners, self._promises_kept(), sum(v.weight for v in valuations)
        all_kept = max(1, kept[owners["first_level"] + owners["most"]].sum())
        promises = np.ceil(kept * ALL_PROMISES / all_kept).astype(np.int64)
        floors = np.minimum(self._airtime, self._each([v.floor(shares) for v in valuations])).astype(np.int64)
        heard = np.where(served & self._must_be_heard, SERVED, 0)
        self._board.need[:] = PROMISE_UNIT * promises + FLOOR_SECOND * floors + heard
        if valuations[0].target:
            seconds, prices, gives = np.array([v.target for v in valuations])[self._who].T
            # As `Target.worth` but for a constant, which would swamp the spots far beyond the target.
            lacking = np.maximum((seconds - self._airtime) / gives, -600)  # below that, exp underflows
            self._board.worth[:] = np.where(self._whole, -prices * gives * np.exp(lacking), 0)
            return

        debts, ranks = np.unique([v.advertiser.owed for v in valuations], return_inverse=True)
        turns = ranks[self._who] / len(debts)
        weights = self._each([float(v.weight) for v in valuations]) + WORTH.owed_tie * turns
        bonus = np.where(served, WORTH.owed_turn * turns, 0) if taking_turns else 0
        self._board.worth[:] = weights * np.log(np.maximum(self._spots, 1)) + bonus

    @contextmanager
    def following(self, hints: Hints | None, strength: float) -> Iterator[None]:
        """Bend the board's tables to the hints for one round. `reached` goes on judging by the true ones.

        Spots with much regret are seldom tried and cost extra, and each owner is drawn to its fair share.
        """
        board, tables = self._board, (self._worth, self._bonus)
        self._worth, self._bonus = self._worth.copy(), self._bonus.copy()
        if hints and strength and len(board.takers):
            self._bend(hints, strength)
        yield
        board.worth[:], board.options["bonus"] = self._worth, self._bonus
        board.draws[:] = board.takers.repeat(DRAWS)
        self._worth, self._bonus = tables

    def _bend(self, hints: Hints, strength: float) -> None:
        """Favour the breaks, and the numbers of spots, that the relaxed optimum gives to each owner."""
        board, shares = self._board, float(sum(v.weight for v in self._valuations))
        astray = np.abs(self._spots - hints.spots[self._who])
        board.worth[:] -= HINTING.pull * shares * hints.prices[self._who] * astray

        options, breaks = board.options[board.takers], np.array(self._valuations[0].offered)
        where = breaks[:, 0].searchsorted(options["opens"], "right") - 1
        regrets = shares * hints.regrets[where, options["owner"]]
        board.options["bonus"][board.takers] -= strength * regrets
        chances = np.exp((regrets.min() - regrets) / HINTING.unlikely).cumsum()
        evenly = (np.arange(len(board.draws)) + 0.5) * chances[-1] / len(board.draws)
        board.draws[:] = board.takers[chances.searchsorted(evenly)]

    def reached(self) -> tuple[int, float]:
        """The board's need and worth as it stands, with the bonuses of the approved spots on it."""
        board = self._board
        levels = board.owners["first_level"] + board.owners["spots"]
        held = board.held[np.arange(len(board.held)) < levels[self._who]]
        worth = self._worth[levels].sum() + self._bonus[held].sum()
        return sum(board.need[levels].tolist()), round(worth, 8)

    def _promises_kept(self) -> NDArray[np.float64]:
        """But for constants, the logarithm of `promises_kept` is the sum of each owner's entry."""
        promised = self._each([v.promised for v in self._valuations])
        kept = np.minimum(self._airtime, promised)
        first = np.clip(promised, 1, self._board.owners["length"][self._who])
        worth = FIRST_PROMISED_SPOT * promised.max() + promised * np.log(np.maximum(kept / first, 1))
        return np.where(kept > 0, worth, 0.0)

    def _each(self, values: Sequence[float]) -> NDArray[np.float64]:
        return np.array(values, float)[self._who]
