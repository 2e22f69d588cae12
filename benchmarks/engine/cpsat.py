"""A rival: the plain CP-SAT model. Each wanted interval holds at most one block, and blocks never overlap."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from math import ceil, log

from ortools.sat.python.cp_model import FEASIBLE, OPTIMAL, CpModel, CpSolver, Domain, IntVar

from allocation.intervals import Interval
from allocation.paper.valuation import Pieces, Valuation

LOG_UNIT = 10**6
TANGENT_RATIO = 1.08


@dataclass(frozen=True)
class Block:
    owner: int
    want: Valuation
    window: Interval
    used: IntVar
    size: IntVar


def cpsat(
    wants: Sequence[Valuation], offered: Sequence[Interval], seed: int, seconds: float, workers: int
) -> Pieces:
    """The best schedule found in `seconds` that serves everyone and keeps the floors, or an empty one."""
    model = CpModel()
    by_break: dict[Interval, list[Block]] = defaultdict(list)
    shares = sum(want.weight for want in wants)
    logs = []
    for owner, want in enumerate(wants):
        blocks = [_block(model, owner, want, window) for window in want.wanted]
        logs.append(want.weight * _log_airtime(model, want, blocks, want.floor(shares)))
        for block in blocks:
            by_break[offered[want.break_of(block.window[0])]].append(block)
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
                    step = block.want.min_length if block.want.whole else size
                    pieces[block.owner] += [(time, time + step) for time in range(start, end, step)]
    return pieces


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


def _log_airtime(model: CpModel, want: Valuation, blocks: list[Block], floor: int) -> IntVar:
    """The logarithm of its airtime, held down by tangents."""
    least = max(want.min_length, floor)
    airtime = model.new_int_var(least, want.value(want.wanted), "")
    model.add(airtime == sum(block.size for block in blocks))
    logarithm = model.new_int_var(0, ceil(LOG_UNIT * log(want.usable)), "")
    for step in range(ceil(log(want.usable / least, TANGENT_RATIO)) + 1):
        touch = least * TANGENT_RATIO**step
        model.add(logarithm <= round(LOG_UNIT * (log(touch) - 1)) + round(LOG_UNIT / touch) * airtime)
    return logarithm


def _keep_rules(model: CpModel, blocks: list[Block]) -> None:
    """Within one break: each advertiser's limit on spots, and one advertiser of a category."""
    heard: dict[str, list[IntVar]] = defaultdict(list)
    for want, group in groupby(blocks, lambda block: block.want):
        own = list(group)
        if most := want.per_break:
            model.add(sum(block.size for block in own) <= most * want.min_length)
        if want.category:
            present = model.new_bool_var("")
            model.add_max_equality(present, [block.used for block in own])
            heard[want.category].append(present)
    for competitors in heard.values():
        model.add_at_most_one(competitors)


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
