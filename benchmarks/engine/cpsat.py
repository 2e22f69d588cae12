"""A rival: the plain CP-SAT model. Each wanted interval holds at most one block, and blocks never overlap."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from math import ceil, fsum, inf, lcm, log

from ortools.sat.python.cp_model import (
    FEASIBLE,
    OPTIMAL,
    CpModel,
    CpSolver,
    CpSolverSolutionCallback,
    Domain,
    IntVar,
    LinearExpr,
)

from allocation.intervals import Interval
from allocation.paper.valuation import Pieces, Valuation

LOG_UNIT = 10**6
TANGENT_RATIO = 1.08
PROMISE_PRIORITY = 10
"""How many shares a promised second counts for: so many that promises come before `nash`."""


@dataclass(frozen=True)
class Block:
    owner: int
    want: Valuation
    window: Interval
    used: IntVar
    size: IntVar


class _Day:
    """The model of a day: everyone is served and, unless promises come before them, the floors are kept."""

    def __init__(self, wants: Sequence[Valuation], offered: Sequence[Interval]) -> None:
        self.model = model = CpModel()
        self.airtimes: list[LinearExpr] = []
        self.by_break: dict[Interval, list[Block]] = defaultdict(list)
        shares = sum(want.weight for want in wants)
        parts_of_a_share = lcm(*(want.weight.denominator for want in wants))
        with_floors = not any(want.promised for want in wants)
        aims = []
        for owner, want in enumerate(wants):
            blocks = [_block(model, owner, want, window) for window in want.wanted]
            self.airtimes.append(LinearExpr.sum([block.size for block in blocks]))
            logarithm = _log_airtime(model, want, self.airtimes[-1], want.floor(shares) if with_floors else 0)
            aims.append(int(parts_of_a_share * want.weight) * logarithm)
            if want.promised:
                aims.append(parts_of_a_share * PROMISE_PRIORITY * _promise_kept(model, want, logarithm))
            for block in blocks:
                self.by_break[offered[want.break_of(block.window[0])]].append(block)
        self.starts = {span: _share_break(model, span, blocks) for span, blocks in self.by_break.items()}
        _keep_apart(model, self.by_break)
        model.maximize(sum(aims))

    def slots(self, solver: CpSolver) -> Iterator[tuple[int, Interval]]:
        """Each slot of the solution, after the index of its advertiser."""
        for span, blocks in self.by_break.items():
            end = span[0]
            for index, block in enumerate(blocks):
                if size := solver.value(block.size):
                    start = solver.value(self.starts[span][index]) if self.starts[span] else end
                    end = start + size
                    step = block.want.min_length if block.want.whole else size
                    yield from ((block.owner, (time, time + step)) for time in range(start, end, step))


def cpsat(
    wants: Sequence[Valuation], offered: Sequence[Interval], seed: int, seconds: float, workers: int
) -> Pieces:
    """The best schedule found in `seconds`, or an empty one."""
    day, solver = _Day(wants, offered), _solver(seed, seconds, workers)
    pieces: Pieces = [[] for _ in wants]
    if solver.solve(day.model) in (OPTIMAL, FEASIBLE):
        for owner, slot in day.slots(solver):
            pieces[owner].append(slot)
    return pieces


def matches(
    wants: Sequence[Valuation],
    offered: Sequence[Interval],
    airtimes: Sequence[int],
    seed: int,
    seconds: float,
    workers: int,
) -> bool:
    """Whether it finds a schedule as good as one with these `airtimes`. It stops as soon as it has."""
    day = _Day(wants, offered)
    finish = _Finish(wants, day, _merit(wants, airtimes))
    _solver(seed, seconds, workers).solve(day.model, finish)
    return finish.reached


class _Finish(CpSolverSolutionCallback):
    def __init__(self, wants: Sequence[Valuation], day: _Day, target: tuple[float, float]) -> None:
        super().__init__()
        self._wants, self._day, self._target = wants, day, target
        self.reached = False

    def on_solution_callback(self) -> None:
        if _merit(self._wants, [self.value(airtime) for airtime in self._day.airtimes]) >= self._target:
            self.reached = True
            self.stop_search()


def _merit(wants: Sequence[Valuation], airtimes: Sequence[int]) -> tuple[float, float]:
    """Figures that order schedules as `promises_kept` and then `nash` do, rounded so that equals tie."""
    logs = [(want, log(airtime) if airtime else -inf) for want, airtime in zip(wants, airtimes, strict=True)]
    kept = fsum(want.promised * min(own, log(want.promised)) for want, own in logs if want.promised)
    return round(kept, 6), round(fsum(want.weight * own for want, own in logs), 9)


def _solver(seed: int, seconds: float, workers: int) -> CpSolver:
    solver = CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = workers
    solver.parameters.random_seed = seed
    solver.parameters.catch_sigint_signal = False
    return solver


def _block(model: CpModel, owner: int, want: Valuation, window: Interval) -> Block:
    """Nothing, or a slot; or, of whole spots, as many as run back to back."""
    room = window[1] - window[0]
    if want.whole:
        spots = min(room // want.min_length, want.per_break or room)
        sizes = Domain.from_values([count * want.min_length for count in range(spots + 1)])
    else:
        sizes = Domain.from_intervals([[0, 0], [want.min_length, room]])
    block = Block(owner, want, window, model.new_bool_var(""), model.new_int_var_from_domain(sizes, ""))
    model.add(block.size >= want.min_length * block.used)
    model.add(block.size <= sizes.max() * block.used)
    return block


def _log_airtime(model: CpModel, want: Valuation, seconds: LinearExpr, floor: int) -> IntVar:
    """The logarithm of its airtime, held down by tangents; or by chords, which are exact for whole spots."""
    least, most = max(want.min_length, floor), want.most_airtime
    logarithm = model.new_int_var(0, ceil(LOG_UNIT * log(want.usable)), "")
    if want.whole:
        spots = model.new_int_var(ceil(least / want.min_length), most // want.min_length, "")
        model.add(spots * want.min_length == seconds)
        for count in range(1, most // want.min_length + 1):
            here, further = (round(LOG_UNIT * log(n * want.min_length)) for n in (count, count + 1))
            model.add(logarithm <= here + (further - here) * (spots - count))
        return logarithm
    airtime = model.new_int_var(least, most, "")
    model.add(airtime == seconds)
    for step in range(ceil(log(want.usable / least, TANGENT_RATIO)) + 1):
        touch = least * TANGENT_RATIO**step
        model.add(logarithm <= round(LOG_UNIT * (log(touch) - 1)) + round(LOG_UNIT / touch) * airtime)
    return logarithm


def _promise_kept(model: CpModel, want: Valuation, logarithm: IntVar) -> LinearExpr:
    """Its term in the logarithm of `promises_kept`, to which airtime beyond the promise adds nothing."""
    kept = model.new_int_var(0, round(LOG_UNIT * log(want.promised)), "")
    model.add(kept <= logarithm)
    return want.promised * kept


def _keep_apart(model: CpModel, by_break: dict[Interval, list[Block]]) -> None:
    """Of the breaks that start within a firm's separation of each other, it is heard in one at most."""
    heard: dict[tuple[str, int], list[tuple[int, IntVar]]] = defaultdict(list)
    for span in sorted(by_break):
        for block in by_break[span]:
            if block.want.separation:
                heard[block.want.firm, block.want.separation].append((span[0], block.used))
    for (_, separation), own in heard.items():
        starts = [start for start, _ in own]
        for first, start in enumerate(starts):
            model.add_at_most_one(used for _, used in own[first : bisect_left(starts, start + separation)])


def _keep_rules(model: CpModel, blocks: list[Block]) -> None:
    """Within one break: each advertiser's limit on spots, and one firm of a category."""
    heard: dict[str, dict[str, list[IntVar]]] = defaultdict(lambda: defaultdict(list))
    for want, group in groupby(blocks, lambda block: block.want):
        own = list(group)
        if most := want.per_break:
            model.add(sum(block.size for block in own) <= most * want.min_length)
        if want.category:
            heard[want.category][want.firm] += [block.used for block in own]
    for competitors in heard.values():
        present = [model.new_bool_var("") for _ in competitors]
        for firm, used in zip(present, competitors.values(), strict=True):
            model.add_max_equality(firm, used)
        model.add_at_most_one(present)


def _share_break(model: CpModel, span: Interval, blocks: list[Block]) -> list[IntVar]:
    """Where each block starts; nothing if any order will do."""
    model.add(sum(block.size for block in blocks) <= span[1] - span[0])
    _keep_rules(model, blocks)
    if all(block.window == span for block in blocks):
        return []
    starts = [model.new_int_var(*block.window, "") for block in blocks]
    model.add_no_overlap(
        model.new_optional_interval_var(start, b.size, model.new_int_var(*b.window, ""), b.used, "")
        for start, b in zip(starts, blocks, strict=True)
    )
    return starts
