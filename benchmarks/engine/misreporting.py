"""What one advertiser gains by a false request while the others are honest, valued by its true request."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from random import Random
from statistics import fmean

from allocation import Advertiser, Problem, Result, allocate
from allocation.intervals import merge
from allocation.paper.valuation import Valuation
from benchmarks.days import HOUR, generate
from benchmarks.engine.trial import Trial

COLUMNS = {"Day": 14, "Seed": 0, "Method": 9, "Request": 26} | dict.fromkeys(
    ("Mean gain", "Largest gain", "Who gain"), 0
)

Lie = Callable[[Valuation, Problem], list[Advertiser]]
"""From the truth about an advertiser, the entries that it makes."""


def _narrower(truth: Valuation, _day: Problem) -> list[Advertiser]:
    """The middle half of each window."""
    windows = ((a + (b - a) // 4, b - (b - a) // 4) for a, b in truth.advertiser.windows)
    return [replace(truth.advertiser, windows=tuple(windows))]


def _wider(truth: Valuation, day: Problem) -> list[Advertiser]:
    windows = ((max(0, a - HOUR), min(day.length, b + HOUR)) for a, b in truth.advertiser.windows)
    return [replace(truth.advertiser, windows=tuple(windows))]


def _doubled_minimum(truth: Valuation, _day: Problem) -> list[Advertiser]:
    return [_with_minimum(truth.advertiser, 2 * truth.min_length)]


def _longest_minimum(truth: Valuation, _day: Problem) -> list[Advertiser]:
    """As long as the longest slot that it could be given."""
    return [_with_minimum(truth.advertiser, max(end - start for start, end in truth.wanted))]


def _with_minimum(honest: Advertiser, seconds: int) -> Advertiser:
    return replace(honest, min_length=seconds, max_total=honest.max_total and max(honest.max_total, seconds))


def _twice(truth: Valuation, _day: Problem) -> list[Advertiser]:
    return [truth.advertiser, replace(truth.advertiser, name=f"{truth.name} again", owner=None)]


def _campaigns(count: int, truth: Valuation, _day: Problem) -> list[Advertiser]:
    owner = truth.advertiser.owner or f"owner of {truth.name}"
    return [replace(truth.advertiser, name=f"{truth.name} {n}", owner=owner) for n in range(count)]


LIES: dict[str, Lie] = {
    "narrower windows": _narrower,
    "wider windows": _wider,
    "double minimum length": _doubled_minimum,
    "longest minimum length": _longest_minimum,
    "registered twice": _twice,
    "twice, under one owner": partial(_campaigns, 2),
    "eight campaigns": partial(_campaigns, 8),
}


def misreport(trial: Trial, liars: int) -> Iterator[list[str]]:
    """A row for each lie, as told by each of a sample in turn. The first row shows what chance alone does."""
    day = generate(trial.kind, trial.advertisers, trial.seed)
    honest = allocate(day, trial.method, trial.seed, effort=trial.effort).audit.advertisers
    served = [Valuation(a, day.offered) for a in day.advertisers if honest[a.name].airtime]
    sample = Random(trial.seed).sample(served, min(liars, len(served)))

    def row(request: str, lie: Lie, seed: int) -> list[str]:
        values = (true_value(day, truth, lie, replace(trial, seed=seed)) for truth in sample)
        gains = [value / honest[truth.name].airtime - 1 for value, truth in zip(values, sample, strict=True)]
        figures = f"{fmean(gains):+.0%}", f"{max(gains):+.0%}", f"{sum(g > 0 for g in gains)} of {len(gains)}"
        return [trial.day, str(trial.seed), trial.method, request, *figures]

    if sample:
        yield row("honest, with another seed", lambda truth, _day: [truth.advertiser], trial.seed + 1)
        yield from (row(request, lie, trial.seed) for request, lie in LIES.items())


def true_value(day: Problem, truth: Valuation, lie: Lie, trial: Trial) -> int:
    """What all the slots that its false entries win are really worth to it."""
    entries = lie(truth, day)
    return worth_of(
        allocate(told(day, truth, entries), trial.method, trial.seed, effort=trial.effort), truth, entries
    )


def told(day: Problem, truth: Valuation, entries: list[Advertiser]) -> Problem:
    everyone = (entry for a in day.advertisers for entry in (entries if a.name == truth.name else [a]))
    return replace(day, advertisers=tuple(everyone))


def worth_of(result: Result, truth: Valuation, entries: list[Advertiser]) -> int:
    return truth.value(merge(slot for entry in entries for slot in result.slots[entry.name]))
