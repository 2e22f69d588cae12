"""How long `best` takes, warm and from a cold start, and how long CP-SAT needs to do as well."""

import json
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from allocation import Problem
from allocation.paper.valuation import valuations
from benchmarks.days import generate
from benchmarks.engine.trial import Outcome, Trial, run

COLUMNS = (
    {"Day": 14, "Seed": 0, "Score": 6}
    | dict.fromkeys(("Warm s", "CPU s", "Peak MB", "Cold s", "Empty cache s"), 0)
    | {"CP-SAT s": 15, "Ratio": 15}
)


def time_best(trial: Trial, with_rival: bool) -> list[str]:
    problem = generate(trial.kind, trial.advertisers, trial.seed)
    warm = run(trial)
    compiling, cached = _cold_starts(problem, trial)
    return [
        trial.day,
        str(trial.seed),
        f"{warm.score:.4f}",
        f"{warm.wall_seconds:.3f}",
        f"{warm.cpu_seconds:.3f}",
        f"{warm.peak_megabytes:.0f}",
        f"{cached:.2f}",
        f"{compiling:.2f}",
        *(_race(problem, warm) if with_rival else ("", "")),
    ]


def _cold_starts(problem: Problem, trial: Trial) -> tuple[float, float]:
    """The whole of `python -m allocation`, twice: first it fills an empty cache, then it reads it."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "day.json")
        path.write_text(json.dumps(problem.to_dict()), encoding="utf-8")
        settings = ["--seed", str(trial.seed), "--effort", str(trial.effort)]
        command = [sys.executable, "-m", "allocation", str(path), *settings]
        environment = os.environ | {"NUMBA_CACHE_DIR": str(Path(folder, "cache"))}

        def start() -> float:
            began = perf_counter()
            subprocess.run(command, env=environment, stdout=subprocess.DEVNULL, check=True)
            return perf_counter() - began

        return start(), start()


def _race(problem: Problem, best: Outcome) -> tuple[str, str]:
    """The time that CP-SAT needs to match `best`, building its model included, and the ratio of the two."""
    from benchmarks.engine.cpsat import matches  # heavy, and each trial's process imports this module

    trial, wants = best.trial, valuations(problem)
    airtimes = [best.airtimes[want.name] for want in wants]
    began = perf_counter()
    matched = matches(wants, problem.offered, airtimes, trial.seed, trial.rival_seconds, trial.rival_workers)
    seconds = perf_counter() - began
    bound = "" if matched else "more than "
    return f"{bound}{seconds:.2f}", f"{bound}{seconds / best.wall_seconds:.1f}"
