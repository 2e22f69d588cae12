"""The linear programme that blends known fillings of each break into the fairest day. GLOP solves it."""

from typing import Any, NamedTuple

import numpy as np
from ortools.linear_solver.python.model_builder_helper import (
    ModelBuilderHelper,
    ModelSolverHelper,
    SolveStatus,
)

from allocation.ceiling.demand import Amounts, Numbers, Spots
from allocation.ceiling.spots import tuning
from allocation.ceiling.spots.counted_day import Day


class Blend(NamedTuple):
    worth: float
    spots: Amounts
    prices: Amounts

    @property
    def serves_everyone(self) -> bool:
        return bool(self.spots.min().round(tuning.DECIMALS) >= 1)


class Master:
    """A row for each advertiser keeps its spots within the blend. One for each break fills it once."""

    def __init__(self, day: Day, expected: Spots, precision: float) -> None:
        self._demand = day.demand
        self._model: Any = ModelBuilderHelper()  # its stubs misdescribe arrays
        self._model.set_maximize(True)
        for most in [0] * len(expected) + [1] * len(day.room):
            row = self._model.add_linear_constraint()
            self._model.set_constraint_lower_bound(row, -np.inf)
            self._model.set_constraint_upper_bound(row, most)
        self._known: set[tuple[int, bytes]] = set()
        self._climbers = self._add_rungs(day.demand.rungs(expected, precision))

    def offer(self, fillings: Numbers | Amounts) -> None:
        """Add a way to fill each break. It may be a blend itself."""
        keys = {(where, filling.tobytes()) for where, filling in enumerate(fillings)} - self._known
        self._known |= keys
        breaks = np.array(sorted(where for where, _ in keys), np.int64)
        columns = self._add_columns(np.ones(len(breaks)))
        self._add_terms(len(self._demand.most) + breaks, columns, np.ones(len(breaks)))
        which, who = fillings[breaks].nonzero()
        self._add_terms(who, columns[which], -fillings[breaks[which], who])

    def solve(self) -> Blend | None:
        """None if the solver fails."""
        solver = ModelSolverHelper("glop")
        solver.set_solver_specific_parameters(tuning.GLOP)
        solver.solve(self._model)
        if solver.status() != SolveStatus.OPTIMAL:
            return None
        count = len(self._demand.most)
        climbed = np.bincount(self._climbers, solver.variable_values()[: len(self._climbers)], count)
        prices = np.maximum(solver.dual_values()[:count], 0)
        return Blend(solver.objective_value(), (self._demand.pinned + climbed).astype(float), prices)

    def _add_rungs(self, near: Spots) -> Numbers:
        """Each climbs from its pins to its most spots by rungs of falling worth. Gives whose each rung is."""
        demand = self._demand
        levels = np.vstack([demand.pinned, np.ones_like(demand.most), near, demand.promised, demand.most])
        levels = np.sort(levels.clip(demand.pinned, demand.most), axis=0)
        worth = demand.worth(levels)
        heights, gains = np.diff(levels, axis=0), np.diff(worth, axis=0)
        rungs = _, climbers = np.nonzero(heights > 1e-9)
        columns = self._add_columns(heights[rungs].astype(float))
        self._add_terms(climbers, columns, np.ones(len(columns)))
        self._model.set_objective_coefficients(columns.tolist(), (gains[rungs] / heights[rungs]).tolist())
        self._model.set_objective_offset(worth[0].sum())
        return climbers

    def _add_columns(self, most: Amounts) -> Numbers:
        whole = np.zeros(len(most), bool)
        return np.asarray(self._model.add_var_array_with_bounds(np.zeros_like(most), most, whole, ""))

    def _add_terms(self, rows: Numbers, columns: Numbers, amounts: Numbers | Amounts) -> None:
        add = self._model.add_term_to_constraint
        for term in zip(rows.tolist(), columns.tolist(), amounts.astype(float).tolist(), strict=True):
            add(*term)
