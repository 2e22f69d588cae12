"""python -m allocation PROBLEM.json [--method M] [--seed N] [--json]"""

import argparse
import json
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from allocation import METHODS, InvalidProblem, Problem, Result, allocate


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m allocation", description="Share out a day's airtime.")
    parser.add_argument("problem", type=Path, metavar="PROBLEM.json")
    parser.add_argument("--method", default="best", metavar="M", help=f"one of {', '.join(METHODS)}")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="the same seed gives the same slots")
    parser.add_argument("--json", action="store_true", help="print the whole result instead of a table")
    options = parser.parse_args(arguments)
    try:
        result = allocate(_read(options.problem), options.method, options.seed)
    except InvalidProblem as error:
        print(error, file=sys.stderr)
        return 2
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


def _table(result: Result) -> Iterator[str]:
    rows = [("advertiser", "airtime", "floor", "slots")]
    for name, standing in result.audit.advertisers.items():
        slots = " ".join(f"{start}-{end}" for start, end in result.slots[name])
        note = standing.reason.text if standing.reason else slots
        rows.append(
            (name if name.isprintable() else repr(name), str(standing.airtime), str(standing.floor), note)
        )
    width = max(len(row[0]) for row in rows)
    for name, airtime, floor, slots in rows:
        yield f"{name:<{width}}  {airtime:>7}  {floor:>7}  {slots}"
    yield ""
    for measure, value in result.audit.to_dict()["measures"].items():
        yield f"{measure}: {round(value, 3)}"


if __name__ == "__main__":
    sys.exit(main())
