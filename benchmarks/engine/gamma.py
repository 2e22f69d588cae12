"""The least β that a tiny day allows, which the paper calls γ, beside the β that each method reaches."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import lcm
from random import Random
from statistics import fmean

from ortools.sat.python.cp_model import OPTIMAL, CpModel, CpSolver, IntVar

from allocation import METHODS, Advertiser, Problem, allocate
from allocation.paper.valuation import Valuation, valuations

COLUMNS = {"Advertisers": 0, "Method": 14} | dict.fromkeys(
    ("Mean γ", "Mean β", "Largest β", "Theorem 3", "Largest β − γ", "Days at γ"), 0
)
SIZES = (2, 3, 4, 5)
SECONDS = 40


def compare(advertisers: int, seeds: Sequence[int], effort: float) -> Iterator[list[str]]:
    """A row for each method that takes this many advertisers."""
    days = [tiny_day(advertisers, seed) for seed in seeds]
    gammas = [float(least_beta(day)) for day in days]
    for method in METHODS:
        if method == "cut-and-choose" and advertisers != 2:
            continue
        betas = [allocate(day, method, effort=effort).audit.measures.proportionality for day in days]
        excesses = [round(beta - gamma, 9) + 0.0 for beta, gamma in zip(betas, gammas, strict=True)]
        figures = fmean(gammas), fmean(betas), max(betas), 2 * (advertisers - 1) / advertisers, max(excesses)
        yield [
            str(advertisers),
            method,
            *(f"{figure:.2f}" for figure in figures),
            f"{excesses.count(0)} of {len(days)}",
        ]


def tiny_day(advertisers: int, seed: int, seconds: int = SECONDS) -> Problem:
    """A plain day whose slots are so long that they get in each other's way."""
    rng = Random(f"tiny {advertisers} {seed}")

    def request(name: str) -> Advertiser:
        least = rng.randint(2, seconds // 4)
        lengths = [rng.randint(least, 3 * seconds // 4) for _ in range(rng.randint(1, 3))]
        starts = [rng.randint(0, seconds - length) for length in lengths]
        return Advertiser(name, tuple((s, s + n) for s, n in zip(starts, lengths, strict=True)), least)

    return Problem(seconds, tuple(request(f"shop {index}") for index in range(advertisers)))


def least_beta(problem: Problem) -> Fraction:
    """γ of a plain day, exactly. There is a variable for each advertiser and second, so keep the day tiny."""
    wants = valuations(problem)
    model = CpModel()
    held = [_seconds_held(model, want) for want in wants]
    for second in range(problem.length):
        model.add_at_most_one(own[second] for own in held if second in own)
    # β is counted in steps so fine that every advertiser's shortfall is a whole number of them.
    count, common = len(wants), lcm(*(want.min_length for want in wants))
    steps = model.new_int_var(-count * common * problem.length, common * problem.length, "")
    for want, own in zip(wants, held, strict=True):
        model.add(steps >= (want.usable - count * sum(own.values())) * (common // want.min_length))
    model.minimize(steps)
    solver = CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False
    if (status := solver.solve(model)) != OPTIMAL:
        raise RuntimeError(f"CP-SAT did not find γ: {solver.status_name(status)}")
    return Fraction(solver.value(steps), count * common)


def _seconds_held(model: CpModel, want: Valuation) -> dict[int, IntVar]:
    """Whether it holds each wanted second. A run, once begun, lasts for the minimum length."""
    held = {second: model.new_bool_var("") for start, end in want.wanted for second in range(start, end)}
    for second in held:
        begins = held[second] - held.get(second - 1, 0)
        for later in range(second + 1, second + want.min_length):
            model.add(begins <= held.get(later, 0))
    return held
