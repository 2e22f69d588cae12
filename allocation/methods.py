"""The methods by name, and `allocate`, which runs one and audits its schedule."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace
from math import inf
from reprlib import repr as short_repr

from allocation import balance_targets, filler
from allocation.auditing import Audit, audit
from allocation.ceiling import ceiling
from allocation.intervals import Interval
from allocation.paper.cut_and_choose import cut_and_choose
from allocation.paper.moving_knife import moving_knife
from allocation.paper.refusals import only_equals, only_unlimited
from allocation.paper.valuation import Pieces, Valuation
from allocation.problem.day import InvalidProblem, Problem
from allocation.progress import Watch
from allocation.result import Result
from allocation.search import Settings, best, envy_free

_DIVIDERS: dict[str, Callable[[Sequence[Valuation], Settings], Pieces]] = {
    "best": best,
    "envy-free": envy_free,
    "moving-knife": lambda wants, _settings: moving_knife(only_equals(wants)),
    "cut-and-choose": lambda wants, _settings: cut_and_choose(only_unlimited(only_equals(wants))),
}
METHODS = tuple(_DIVIDERS)

MOST_EFFORT = 1000


def allocate(
    problem: Problem,
    method: str = "best",
    seed: int = 0,
    *,
    effort: float = 1,
    progress: Callable[[float], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
    time_limit: float = 600,
) -> Result:
    """Share out the day. The same problem, method, seed and effort give the same slots.

    `effort` multiplies the number of moves that a search tries. `progress` is told the share done, from 0
    to 1. When `cancelled` returns true, or `time_limit` seconds have passed, the best so far is returned.

    Raises InvalidProblem if a setting is out of range, or the method cannot take this problem.
    """
    if method not in METHODS:
        raise InvalidProblem(f"method: expected one of {', '.join(METHODS)}, got {short_repr(method)}")
    _check_amount("effort", effort, MOST_EFFORT)
    _check_amount("time_limit", time_limit, inf)
    watch = Watch(progress, cancelled, time_limit)
    if not problem.has_filler:
        return _divide(problem, method, seed, effort, watch)
    first = _divide(filler.before_filler(problem), method, seed, effort, watch)
    left = filler.filler_after(problem, first.slots)
    rest = _divide(left, "best", seed, effort, Watch(None, cancelled, watch.seconds_left))
    slots = {**first.slots, **rest.slots}
    if (verdict := audit(problem, slots)).broken:
        raise RuntimeError(f"The filler fails its audit: {verdict.broken[0]}")
    shares, closing = {**first.fair_shares, **rest.fair_shares}, {**first.balances, **rest.balances}
    return replace(first, slots=slots, audit=verdict, fair_shares=shares, balances=closing)


def _divide(problem: Problem, method: str, seed: int, effort: float, watch: Watch) -> Result:
    problem = balance_targets.with_fair_shares(problem)
    wants = balance_targets.steered(problem)
    top = ceiling(wants)
    settings = Settings(seed, effort, top.nash, watch, problem.breaks is not None, top.hints)
    slots: dict[str, tuple[Interval, ...]] = {advertiser.name: () for advertiser in problem.advertisers}
    for valuation, piece in zip(wants, _DIVIDERS[method](wants, settings), strict=True):
        slots[valuation.name] = tuple(piece)
    verdict = audit(problem, slots)
    faults = [str(rule) for rule in verdict.broken]
    if all(valuation.guaranteed for valuation in wants):
        faults += [
            f"{name} is below its floor."
            for name, report in verdict.advertisers.items()
            if report.below_floor
        ]
    if faults:
        raise RuntimeError(f"{method} made a schedule that fails its audit: {faults[0]}")
    watch.report(1.0)
    bound = top.nash if verdict.measures.promises_kept == 1 else _ceiling_as_kept(wants, verdict)
    if not problem.keeps_balances:
        shares = dict.fromkeys(slots, 0.0) | {v.name: s for v, s in zip(wants, top.fair_shares, strict=True)}
        return Result(method, seed, effort, slots, verdict, bound, watch.stopped, shares)
    shares = {entry.name: entry.fair_share or 0.0 for entry in problem.advertisers}
    airtime = {name: report.airtime for name, report in verdict.advertisers.items()}
    dues = balance_targets.dues(problem, shares, airtime)
    closing = {a.name: (a.balance or 0) + dues[a.name] - airtime[a.name] for a in problem.advertisers}
    merit = balance_targets.merit(wants, airtime)
    return Result(method, seed, effort, slots, verdict, bound, watch.stopped, shares, closing, merit)


def _ceiling_as_kept(wants: Sequence[Valuation], verdict: Audit) -> float:
    """For the schedules that keep as much of every promise as this one."""
    as_kept = [copy(valuation) for valuation in wants]
    for valuation in as_kept:
        valuation.promised = min(valuation.promised, verdict.advertisers[valuation.name].airtime)
    return ceiling(as_kept).nash


def _check_amount(field: str, value: object, most: float) -> None:
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 < value <= most:
        limit = f" and at most {most}" if most < inf else ""
        raise InvalidProblem(f"{field}: expected a number above 0{limit}, got {short_repr(value)}")
