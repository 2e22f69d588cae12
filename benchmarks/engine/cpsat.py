"""A rival: the plain CP-SAT model. Each wanted interval holds at most one block, and blocks never overlap."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, log

from ortools.sat.python.cp_model import FEASIBLE, OPTIMAL, CpModel, CpSolver, Domain, IntVar

from allocation.intervals import Interval
from allocation.valuation import Pieces, Valuation

LOG_UNIT = 10**6
TANGENT_RATIO = 1.08


@dataclass(frozen=True)
class Block:
    owner: int
    window: Interval
    used: IntVar
    size: IntVar


def cpsat(
    wants: Sequence[Valuation], offered: Sequence[Interval], seed: int, seconds: float, workers: int
) -> Pieces:
    """The best schedule found in `seconds` that serves everyone and keeps the floors, or an empty one."""
    model = CpModel()
    by_break: dict[Interval, list[Block]] = defaultdict(list)
    logs = []
    for owner, want in enumerate(wants):
        blocks = [_block(model, owner, want, window) for window in want.wanted]
        logs.append(_log_airtime(model, want, blocks, among=len(wants)))
        for block in blocks:
            by_break[offered[bisect_right(offered, block.window[0], key=lambda b: b[1])]].append(block)
    starts = {span: _share_break(model, span, blocks) for span, blocks in by_break.items()}
    model.maximize(sum(logs))

    solver = CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = workers
    solver.parameters.random_seed = seed
    solver.parameters.catch_sigint_signal = False
    pieces: Pieces = [[] for _ in wants]
    if solver.solve(model) in (OPTIMAL, FEASIBLE):
        for span, blocks in by_break.items():
            end = span[0]
            for index, block in enumerate(blocks):
                if size := solver.value(block.size):
                    start = solver.value(starts[span][index]) if starts[span] else end
                    end = start + size
                    pieces[block.owner].append((start, end))
    return pieces


def _block(model: CpModel, owner: int, want: Valuation, window: Interval) -> Block:
    """Rules on the length of a block belong here."""
    sizes = Domain.from_intervals([[0, 0], [want.min_length, window[1] - window[0]]])
    block = Block(owner, window, model.new_bool_var(""), model.new_int_var_from_domain(sizes, ""))
    model.add(block.size >= want.min_length * block.used)
    model.add(block.size <= sizes.max() * block.used)
    return block


def _log_airtime(model: CpModel, want: Valuation, blocks: list[Block], among: int) -> IntVar:
    """The logarithm of its airtime, held down by tangents. Rules on an advertiser's day belong here."""
    least = max(want.min_length, want.floor(among))
    airtime = model.new_int_var(least, want.usable, "")
    model.add(airtime == sum(block.size for block in blocks))
    logarithm = model.new_int_var(0, ceil(LOG_UNIT * log(want.usable)), "")
    for step in range(ceil(log(want.usable / least, TANGENT_RATIO)) + 1):
        touch = least * TANGENT_RATIO**step
        model.add(logarithm <= round(LOG_UNIT * (log(touch) - 1)) + round(LOG_UNIT / touch) * airtime)
    return logarithm


def _share_break(model: CpModel, span: Interval, blocks: list[Block]) -> list[IntVar]:
    """Where each block starts; nothing if any order will do. Rules on sharing a break belong here."""
    model.add(sum(block.size for block in blocks) <= span[1] - span[0])
    if all(block.window == span for block in blocks):
        return []
    starts = [model.new_int_var(*block.window, "") for block in blocks]
    model.add_no_overlap(
        model.new_optional_interval_var(start, b.size, model.new_int_var(*b.window, ""), b.used, "")
        for start, b in zip(starts, blocks, strict=True)
    )
    return starts
