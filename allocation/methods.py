"""The methods by name, and the one door through which their schedules leave: the audit."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from allocation.auditing import Audit, audit
from allocation.cut_and_choose import cut_and_choose
from allocation.intervals import Interval
from allocation.moving_knife import moving_knife
from allocation.problem import InvalidProblem, Problem
from allocation.search import best
from allocation.valuation import Pieces, Valuation, valuations

_DIVIDERS: dict[str, Callable[[Sequence[Valuation], int], Pieces]] = {
    "best": best,
    "moving-knife": lambda wants, _seed: moving_knife(wants),
    "cut-and-choose": lambda wants, _seed: cut_and_choose(wants),
}
METHODS = tuple(_DIVIDERS)


@dataclass(frozen=True)
class Result:
    """A schedule that has passed its audit. Every advertiser has a key in `slots`."""

    method: str
    seed: int
    slots: Mapping[str, tuple[Interval, ...]]
    audit: Audit

    def to_dict(self) -> dict[str, Any]:
        slots = {name: [list(slot) for slot in own] for name, own in self.slots.items()}
        return {"method": self.method, "seed": self.seed, "slots": slots} | self.audit.to_dict()


def allocate(problem: Problem, method: str = "best", seed: int = 0) -> Result:
    """Share out the day. The same problem, method and seed give the same slots.

    Raises InvalidProblem if the method is unknown or cannot take this problem.
    """
    if method not in _DIVIDERS:
        raise InvalidProblem(f"method: expected one of {', '.join(METHODS)}, got {method!r}")
    wants = valuations(problem)
    slots: dict[str, tuple[Interval, ...]] = {advertiser.name: () for advertiser in problem.advertisers}
    for valuation, piece in zip(wants, _DIVIDERS[method](wants, seed), strict=True):
        slots[valuation.name] = tuple(piece)
    verdict = audit(problem, slots)
    faults = [str(rule) for rule in verdict.broken]
    faults += [f"{name} is below its floor." for name, s in verdict.advertisers.items() if s.below_floor]
    if faults:
        raise RuntimeError(f"{method} made a schedule that fails its audit: {faults[0]}")
    return Result(method, seed, slots, verdict)
