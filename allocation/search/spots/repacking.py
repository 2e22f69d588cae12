"""CP-SAT on the bins of a small day. It finds the long chains of exchanges that annealing misses."""

from collections import Counter, defaultdict

from ortools.sat.python.cp_model import FEASIBLE, OPTIMAL, CpModel, CpSolver, IntVar

from allocation.search.schedule import Schedule
from allocation.search.spots.bins import Bins

UNIT = 10**5
"""The solver counts in whole numbers: this many to one unit of log airtime."""

Counts = dict[tuple[int, int], IntVar]
"""How many spots each (owner, bin) has."""


def repack(schedule: Schedule, bins: Bins, work: float) -> bool:
    """Rearrange `bins`, as just made from a `schedule` that serves everyone, if that raises `nash`.

    Returns whether it did. `work` is in the solver's deterministic seconds, so the clock plays no part.
    """
    now = Counter((owner, bin_) for bin_, owners in enumerate(bins.spots) for owner in owners)
    for owner, bin_ in now.elements():
        bins.take(owner, bin_)
    model = CpModel()
    counts = _spots_that_fit(model, bins)
    rungs = [
        rung for owner in range(len(bins.lengths)) for rung in _rungs(model, schedule, bins, counts, owner)
    ]
    for key, count in counts.items():
        model.add_hint(count, now[key])
    model.maximize(sum(worth * taken for worth, taken, _ in rungs))

    solver = CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    solver.parameters.max_deterministic_time = work
    solver.parameters.catch_sigint_signal = False
    solved = solver.solve(model) in (OPTIMAL, FEASIBLE)
    better = solved and solver.objective_value > sum(worth for worth, _, held in rungs if held)
    chosen = Counter({key: solver.value(count) for key, count in counts.items()}) if better else now
    for owner, bin_ in chosen.elements():
        bins.put(owner, bin_)
    return better


def _spots_that_fit(model: CpModel, bins: Bins) -> Counts:
    """Counts that respect the room in the emptied `bins`, the limits for each break, and competitors."""
    counts: Counts = {}
    in_break = defaultdict(list)
    for bin_, owners in enumerate(bins.takers):
        for owner in owners:
            counts[owner, bin_] = model.new_int_var(0, bins.room[bin_] // bins.lengths[owner], "")
            in_break[owner, bins.breaks[bin_]].append(bin_)
        model.add(sum(bins.lengths[owner] * counts[owner, bin_] for owner in owners) <= bins.room[bin_])
    competitors = defaultdict(list)
    for (owner, break_), own in in_break.items():
        most = min(
            bins.limits.vacancies(owner, break_), sum(bins.room[b] // bins.lengths[owner] for b in own)
        )
        present = model.new_bool_var("")
        model.add(sum(counts[owner, bin_] for bin_ in own) <= int(most) * present)
        competitors[bins.limits.trade[owner], break_].append(present)
    for rivals in competitors.values():
        model.add_at_most_one(rivals)
    return counts


def _rungs(
    model: CpModel, schedule: Schedule, bins: Bins, counts: Counts, owner: int
) -> list[tuple[int, IntVar, bool]]:
    """For each further spot of `owner`: its worth, whether it is taken, and whether the schedule has it."""
    length, airtime, had = bins.lengths[owner], bins.airtime[owner], schedule.airtime[owner]
    rungs = []
    for old in range(airtime, schedule.cap[owner] - length + 1, length) if bins.choices[owner] else ():
        made_good, served, welfare = schedule.aims.change(owner, old, old + length)
        taken = model.new_bool_var("")
        if old < had and (made_good or served):
            model.add(taken == 1)
        model.add_hint(taken, old < had)
        rungs.append((round(UNIT * welfare), taken, old < had))
    model.add(sum(counts[owner, bin_] for bin_ in bins.choices[owner]) == sum(taken for _, taken, _ in rungs))
    return rungs
