"""python -m allocation PROBLEM.json [--method M] [--seed N] [--effort E] [--json]"""

import argparse
import json
import math
import signal
import sys
from collections.abc import Iterator, Sequence
from io import TextIOWrapper
from pathlib import Path
from threading import Event

from allocation import METHODS, InvalidProblem, Problem, Result, allocate


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m allocation", description="Share out a day's airtime.")
    parser.add_argument("problem", type=Path, metavar="PROBLEM.json")
    parser.add_argument("--method", default="best", metavar="M", help=f"one of {', '.join(METHODS)}")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="the same seed gives the same slots")
    parser.add_argument("--effort", type=float, default=1, metavar="E", help="2 searches twice as long as 1")
    parser.add_argument("--json", action="store_true", help="print the whole result instead of a table")
    options = parser.parse_args(arguments)
    try:
        result = _allocate(_read(options.problem), options.method, options.seed, options.effort)
    except InvalidProblem as error:
        print(error, file=sys.stderr)
        return 2
    if isinstance(sys.stdout, TextIOWrapper):  # a name may not fit the encoding of a pipe or an old terminal
        sys.stdout.reconfigure(errors="backslashreplace")
    print(json.dumps(result.to_dict()) if options.json else "\n".join(_table(result)))
    return 0


def _read(path: Path) -> Problem:
    try:
        data = json.loads(path.read_bytes())
    except OSError as error:
        raise InvalidProblem(f"{path}: {error.strerror}") from error
    except (ValueError, RecursionError) as error:
        raise InvalidProblem(f"{path}: not JSON: {error}") from error
    return Problem.from_dict(data)


def _allocate(problem: Problem, method: str, seed: int, effort: float) -> Result:
    """Allocate with progress on a terminal, and with Ctrl-C meaning "that will do"."""
    progress = _show_progress if sys.stderr.isatty() else None
    enough = Event()
    usual = signal.signal(signal.SIGINT, lambda *_: enough.set())
    try:
        return allocate(problem, method, seed, effort=effort, progress=progress, cancelled=enough.is_set)
    finally:
        signal.signal(signal.SIGINT, usual)


def _show_progress(done: float) -> None:
    line = f"{done:4.0%}  Ctrl-C stops and shows the best so far"
    print(line if done < 1 else " " * len(line), end="\r", file=sys.stderr, flush=True)


def _table(result: Result) -> Iterator[str]:
    rows = [("advertiser", "airtime", "floor", "fair share", "slots")]
    for name, report in result.audit.advertisers.items():
        spans = [f"{start}-{end}" for start, end in result.slots[name]]
        note = " ".join([*spans, report.reason.text] if report.reason else spans)
        seconds = str(report.airtime), str(report.floor), f"{result.fair_shares[name]:.0f}"
        rows.append((name if name.isprintable() else repr(name), *seconds, note))
    width = max(len(row[0]) for row in rows)
    for name, airtime, floor, fair_share, slots in rows:
        yield f"{name:<{width}}  {airtime:>7}  {floor:>7}  {fair_share:>10}  {slots}"
    yield ""
    for measure, value in result.audit.to_dict()["measures"].items():
        yield f"{measure}: {round(value, 3)}"
    if result.note:
        yield result.note
    yield _closeness(result)


def _closeness(result: Result) -> str:
    if result.audit.measures.left_out:
        return "not compared with the fairest possible, because someone is left out"
    # Rounded up, so that the claim is true; the inner rounding drops floating-point noise.
    gap = math.ceil(round(1000 * (1 - result.score), 6)) / 10
    return f"within {gap:g}% of the fairest possible" if gap else "the fairest possible"


if __name__ == "__main__":
    sys.exit(main())
