"""Generate days from a seed, run each method on them, and print the figures as a Markdown table."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from dataclasses import replace
from importlib.util import find_spec
from itertools import chain, tee
from pathlib import Path

from allocation import InvalidProblem
from benchmarks.days import KINDS, ORDER_KINDS, RULED_KINDS, SPOT_KINDS
from benchmarks.engine import misreporting, replanning, speed
from benchmarks.engine.suites import SEARCHES, SUITES
from benchmarks.engine.trial import RIVALS, Outcome, Trial, run
from benchmarks.tables import print_table

# cut-and-choose is missing because it takes only two advertisers.
COMPARED = ("best", "envy-free", "moving-knife", *RIVALS)
MODES = (*SUITES, "gamma")
REFUSED_KINDS = {"moving-knife": RULED_KINDS, "greedy": ORDER_KINDS}
COLUMNS = (
    {"Day": 14, "Seed": 0, "Method": 22, "Score": 6}
    | dict.fromkeys(("Promises kept", "Spacing", "Spread", "Left out", "Below floor"), 0)
    | dict.fromkeys(("Envious", "Beyond a slot", "Wall s", "CPU s", "Peak MB"), 0)
)


def main() -> None:
    parser = _parser()
    options = parser.parse_args()
    if options.plot and (options.mode != "effort" or len(options.seeds) > 1):
        parser.error("--plot needs the effort mode and one seed")
    if options.plot and not find_spec("matplotlib"):
        parser.error("--plot needs matplotlib: pip install -e '.[bench]'")
    trials = [] if options.mode == "gamma" else list(_trials(options))
    if not trials and options.mode != "gamma":
        parser.error("these options leave nothing to run")
    try:
        _report(options, trials)
    except InvalidProblem as error:
        parser.error(str(error))


def _report(options: Namespace, trials: list[Trial]) -> None:
    match options.mode:
        case "gamma":
            _report_gamma(options)
        case "replan":
            print_table(replanning.COLUMNS, map(replanning.replan, trials))
        case "speed":
            print_table(speed.COLUMNS, (speed.time_best(trial, not options.no_rivals) for trial in trials))
        case "misreport":
            rows = (misreporting.misreport(trial, options.cases) for trial in trials)
            print_table(misreporting.COLUMNS, chain.from_iterable(rows))
        case _:
            _report_outcomes(options, trials)


def _report_gamma(options: Namespace) -> None:
    from benchmarks.engine import gamma  # heavy, and each trial's process imports this module

    seeds = [seed * options.cases + case for seed in options.seeds for case in range(options.cases)]
    rows = (gamma.compare(size, seeds, options.effort) for size in options.sizes or gamma.SIZES)
    print_table(gamma.COLUMNS, chain.from_iterable(rows))


def _report_outcomes(options: Namespace, trials: list[Trial]) -> None:
    printed, plotted = tee(map(run, trials))
    print_table(COLUMNS, map(_row, printed))
    if options.plot:
        from benchmarks.engine.plot import draw

        draw(list(plotted), options.plot)


def _parser() -> ArgumentParser:
    parser = ArgumentParser(prog="python -m benchmarks.engine", description=__doc__)
    add = parser.add_argument
    add("mode", nargs="?", choices=MODES, default="compare", help="what to measure (default: compare)")
    add("--kinds", nargs="+", choices=KINDS, default=list(KINDS), help="kinds of day (default: all)")
    add("--sizes", nargs="+", type=_count, metavar="N", help="advertisers, instead of the usual sizes")
    add("--seeds", nargs="+", type=int, default=[0], metavar="N", help="a day for each (default: 0)")
    add("--methods", nargs="+", choices=COMPARED, default=COMPARED, help="what to run (default: all)")
    add("--effort", type=float, default=1, metavar="X", help="the searches' effort (default: 1)")
    add("--cases", type=_count, default=10, metavar="N", help="gamma's days, misreport's liars (default: 10)")
    add("--no-rivals", action="store_true", help="skip greedy and CP-SAT")
    add("--rival-seconds", type=_count, default=5, metavar="N", help="CP-SAT's time (default: 5)")
    add("--rival-workers", type=_count, default=1, metavar="N", help="CP-SAT's threads (default: 1)")
    add("--plot", type=Path, metavar="FILE", help="with effort: draw score against time")
    return parser


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"expected a whole number, 1 or more, got {text!r}")
    return int(text)


def _trials(options: Namespace) -> Iterator[Trial]:
    suite = SUITES[options.mode]
    methods = [method for method in options.methods if not (options.no_rivals and method in RIVALS)]
    days = [(kind, size) for kind in options.kinds for size in options.sizes or suite.sizes.get(kind, ())]
    for kind, size in days:
        for seed in options.seeds:
            for method in methods:
                if kind not in REFUSED_KINDS.get(method, ()):
                    trial = Trial(kind, size, seed, method, options.rival_seconds, options.rival_workers)
                    yield from suite.vary(replace(trial, effort=options.effort))


def _row(outcome: Outcome) -> list[str]:
    trial, measures = outcome.trial, outcome.measures
    setting = f", effort {trial.effort:g}" if trial.effort != 1 and trial.method in SEARCHES else ""
    if trial.method == "cp-sat":
        setting = f", {trial.rival_seconds:g} s"
    return [
        trial.day,
        str(trial.seed),
        trial.method + setting,
        f"{outcome.score:.4f}",
        f"{measures.promises_kept:.4f}" if trial.kind in ORDER_KINDS else "",
        f"{measures.spacing:.2f}" if trial.kind in SPOT_KINDS else "",
        f"{measures.spread:.2f}",
        *map(
            str, (measures.left_out, measures.below_floor, measures.envious, measures.envious_beyond_one_slot)
        ),
        f"{outcome.wall_seconds:.2f}",
        f"{outcome.cpu_seconds:.2f}",
        f"{outcome.peak_megabytes:.0f}",
    ]


if __name__ == "__main__":
    main()
