"""Which trials each mode of the command runs."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from benchmarks.engine.trial import Trial

SEARCHES = ("best", "envy-free")
_PLAIN_DAYS = {"breaks": (12, 40, 120), "open": (8, 40, 200, 1000), "tight": (24, 120)}
_SPOT_DAYS = {"spots": (12, 40, 120), "orders": (12, 40, 120), "oversold": (40,), "packed": (58,)}


@dataclass(frozen=True)
class Suite:
    """The usual sizes of each kind of day, and the runs to make of one method on one of them."""

    sizes: dict[str, tuple[int, ...]]
    vary: Callable[[Trial], list[Trial]]


def _larger(trial: Trial) -> list[Trial]:
    return [replace(trial, scale=scale) for scale in (1, 2, 5, 10)]


def _longer(trial: Trial) -> list[Trial]:
    if trial.method == "cp-sat":
        return [replace(trial, rival_seconds=trial.rival_seconds * share) for share in (0.2, 0.5, 1)]
    if trial.method in SEARCHES:
        return [replace(trial, effort=effort) for effort in (0.03, 0.1, 0.3, 1, 3)]
    # The paper's method leaves some out, so it has no score to draw.
    return [] if trial.method == "moving-knife" else [trial]


def _searches_only(trial: Trial) -> list[Trial]:
    return [trial] if trial.method in SEARCHES else []


def _best_only(trial: Trial) -> list[Trial]:
    return [trial] if trial.method == "best" else []


SUITES = {
    "compare": Suite(_PLAIN_DAYS | _SPOT_DAYS | {"mixed": (40, 120)}, lambda trial: [trial]),
    "scaling": Suite({"breaks": (120,), "open": (200,), "tight": (120,), "spots": (120,)}, _larger),
    "effort": Suite({"breaks": (120,), "open": (200,), "tight": (24,), "spots": (120,)}, _longer),
    "replan": Suite({"breaks": (40,), "spots": (12, 40, 120), "mixed": (40,)}, _searches_only),
    "speed": Suite(_SPOT_DAYS, _best_only),
    "misreport": Suite({"breaks": (12, 120), "open": (8,), "spots": (12,)}, _searches_only),
}
