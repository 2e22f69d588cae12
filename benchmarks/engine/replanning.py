"""How little moves when an approved day is planned again: unchanged, and with one more advertiser."""

from collections.abc import Mapping
from dataclasses import replace
from time import perf_counter

from allocation import Problem, Result, allocate
from allocation.intervals import Interval
from benchmarks.days import generate
from benchmarks.engine.trial import Trial, warm_up

COLUMNS = {"Day": 14, "Seed": 0, "Method": 9} | dict.fromkeys(
    ("Slots", "Kept, unchanged", "Kept, one added", "Kept, afresh", "Nash lost", "Wall s"), 0
)


def replan(trial: Trial) -> list[str]:
    """A row of the table. The loss is against planning the larger day afresh, with nothing to keep."""

    def plan(problem: Problem) -> Result:
        return allocate(problem, trial.method, trial.seed, effort=trial.effort)

    warm_up(trial)
    day = generate(trial.kind, trial.advertisers, trial.seed)
    newcomer = replace(
        generate(trial.kind, trial.advertisers, trial.seed + 1).advertisers[0], name="newcomer"
    )
    larger = replace(day, advertisers=(*day.advertisers, newcomer))
    approved = plan(day).slots
    unchanged, afresh = plan(_remembering(day, approved)), plan(larger)
    began = perf_counter()
    added = plan(_remembering(larger, approved))
    seconds = perf_counter() - began
    reachable = afresh.audit.measures.nash
    return [
        trial.day,
        str(trial.seed),
        trial.method,
        str(sum(map(len, approved.values()))),
        *(f"{_kept(approved, result):.1%}" for result in (unchanged, added, afresh)),
        f"{1 - added.audit.measures.nash / reachable:.2%}" if reachable else "",
        f"{seconds:.2f}",
    ]


def _remembering(problem: Problem, approved: Mapping[str, tuple[Interval, ...]]) -> Problem:
    advertisers = (replace(a, previous=approved.get(a.name, ())) for a in problem.advertisers)
    return replace(problem, advertisers=tuple(advertisers))


def _kept(approved: Mapping[str, tuple[Interval, ...]], result: Result) -> float:
    """The share of the approved slots that have the same owner, start and end."""
    kept = sum(len(set(own).intersection(result.slots[name])) for name, own in approved.items())
    return kept / max(1, sum(map(len, approved.values())))
