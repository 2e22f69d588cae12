"""One method on one day, measured in a process of its own so that runs share no memory or imports."""

import resource
import sys
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import cache
from multiprocessing import get_context
from time import perf_counter, process_time
from typing import TypeVar

from allocation import METHODS, Problem, allocate, audit
from allocation.auditing.measures import Measures
from allocation.ceiling import ceiling
from allocation.intervals import Interval
from allocation.paper.valuation import valuations
from benchmarks.days import generate
from benchmarks.engine.greedy import greedy

T = TypeVar("T")

RIVALS = ("greedy", "cp-sat")
WARM_UP_EFFORT = 0.01


@dataclass(frozen=True)
class Trial:
    kind: str
    advertisers: int
    seed: int
    method: str
    rival_seconds: float
    rival_workers: int
    scale: int = 1
    effort: float = 1

    @property
    def day(self) -> str:
        return f"{self.kind}-{self.advertisers}" + (f" ×{self.scale}" if self.scale > 1 else "")


@dataclass(frozen=True)
class Outcome:
    trial: Trial
    score: float
    measures: Measures
    airtimes: dict[str, int]
    wall_seconds: float
    cpu_seconds: float
    peak_megabytes: float


def run(trial: Trial) -> Outcome:
    if trial.method in METHODS:
        _fill_cache(trial.kind, trial.method)
    return _in_new_process(_measure, trial)


def warm_up(trial: Trial) -> None:
    """Have this process load all that the trial needs, so that no import or compiler is timed."""
    brief = replace(trial, effort=WARM_UP_EFFORT, rival_seconds=0.01)
    _schedule(generate(trial.kind, trial.advertisers, trial.seed), brief)


@cache
def _fill_cache(kind: str, method: str) -> None:
    """Compile elsewhere, or the compiler's memory would count towards the first trial's peak."""
    _in_new_process(warm_up, Trial(kind, 12, 0, method, rival_seconds=0, rival_workers=0))


def _in_new_process(work: Callable[[Trial], T], trial: Trial) -> T:
    with ProcessPoolExecutor(max_workers=1, mp_context=get_context("spawn")) as process:
        return process.submit(work, trial).result()


def _measure(trial: Trial) -> Outcome:
    warm_up(trial)
    problem = generate(trial.kind, trial.advertisers, trial.seed, trial.scale)
    wall, cpu = perf_counter(), process_time()
    slots = _schedule(problem, trial)
    wall, cpu = perf_counter() - wall, process_time() - cpu
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)

    verdict = audit(problem, slots)
    if verdict.broken:
        raise RuntimeError(f"{trial.method} broke a rule on {trial.day}: {verdict.broken[0]}")
    score = verdict.measures.nash / ceiling(valuations(problem)).nash
    airtimes = {name: report.airtime for name, report in verdict.advertisers.items()}
    return Outcome(trial, score, verdict.measures, airtimes, wall, cpu, peak / 1e6)


def _schedule(problem: Problem, trial: Trial) -> Mapping[str, Sequence[Interval]]:
    if trial.method in METHODS:
        return allocate(problem, trial.method, trial.seed, effort=trial.effort).slots
    wants = valuations(problem)
    if trial.method == "greedy":
        pieces = greedy(wants, problem.offered)
    else:
        from benchmarks.engine.cpsat import cpsat  # heavy, and no other method should pay for it

        pieces = cpsat(wants, problem.offered, trial.seed, trial.rival_seconds, trial.rival_workers)
    return {want.name: piece for want, piece in zip(wants, pieces, strict=True)}
