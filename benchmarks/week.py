"""python -m benchmarks.week: planning a week of orders in a warm process, beside another release."""

import os
import subprocess
import sys
import tempfile
from argparse import ArgumentParser
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date, timedelta
from pathlib import Path
from random import Random
from typing import Any

from allocation import Advertiser, Problem
from benchmarks.days import DAY, generate
from benchmarks.station.servers import ROOT
from benchmarks.tables import print_table

DAY_START = 5 * 3600
Limits = Callable[[Advertiser, int], str]
"""The last cells of an advertiser's rows, given how many spots it wants in a day."""

TIMED = """
import sys, time
from django.core.management import call_command
call_command("plan", "--here", *{channel}, "--date", "{sunday}", stdout=sys.stderr)  # loads the compiled code
began = time.process_time()
call_command("plan", "--here", *{channel}, "--date", "{monday}", "--days", "7")
print(time.process_time() - began)
"""
KINDS: dict[str, Limits] = {
    "daily limits": lambda own, spots: f"{spots * own.min_length},,",
    "orders": lambda _, spots: f",{7 * spots},no",
    "orders, half promised": lambda own, spots: f",{7 * spots},{'no' if len(own.windows) % 2 else 'yes'}",
    "orders, all promised": lambda _, spots: f",{7 * spots},yes",
    "runs of a month": lambda own, spots: f",,{'no' if len(own.windows) % 2 else 'yes'},{29 * spots}",
    "runs of a year": lambda own, spots: f",,{'no' if len(own.windows) % 2 else 'yes'},{365 * spots}",
}


def _clock(second: int) -> str:
    second = (second + DAY_START) % DAY
    return f"{second // 3600:02}:{second // 60 % 60:02}"


def tables(day: Problem, limits: Limits, first: date, seed: int, days: int = 29) -> dict[str, str]:
    """The generated day, repeated daily. Each advertiser wants from one to six spots a day."""
    breaks = ["days,start,length", *(f"daily,{_clock(start)},{end - start}" for start, end in day.offered)]
    columns = (
        "advertiser,first_day,last_day,days,from,to,min_length,whole_spots,max_per_break,weight,category"
    )
    in_all = ",spots_in_all" if limits(day.advertisers[0], 1).count(",") > 2 else ""
    requests, random = [f"{columns},max_total,spots_per_week,promised{in_all}"], Random(seed)
    last = first + timedelta(days=days - 1)
    for own in day.advertisers:
        cells = (
            f"{own.min_length},yes,1,{own.weight},{own.category or ''},{limits(own, random.randint(1, 6))}"
        )
        requests += [
            f"{own.name},{first},{last},daily,{_clock(start)},{_clock(end)},{cells}"
            for start, end in own.windows
        ]
    return {"breaks": "\n".join(breaks), "requests": "\n".join(requests)}


@contextmanager
def installation(checkout: Path) -> Iterator[tuple[Callable[..., str], Path]]:
    """A throwaway data folder, and a way to run commands on it."""
    with tempfile.TemporaryDirectory(prefix="fairslot-benchmark-") as folder:
        own = ("FAIRSLOT_", "DATABASE_URL", "REDIS_URL", "PYTHONPATH")
        environment = {name: value for name, value in os.environ.items() if not name.startswith(own)}
        options: dict[str, Any] = {
            "cwd": checkout,
            "env": environment | {"FAIRSLOT_DATA": folder},
            "stderr": subprocess.DEVNULL,
        }
        program = [sys.executable, "manage.py"]

        def run(*arguments: object) -> str:
            return str(subprocess.check_output([*program, *map(str, arguments)], text=True, **options))

        run("migrate")
        yield run, Path(folder)


def measure(checkout: Path, kinds: list[str], advertisers: int, seeds: list[int]) -> Iterator[list[str]]:
    today = date.today()
    monday = today + timedelta(days=14 - today.weekday())
    with installation(checkout) as (run, folder):
        for number, (kind, seed) in enumerate((kind, seed) for kind in kinds for seed in seeds):
            channel = ("--channel", f"fm{number}")
            run("addchannel", channel[1], "--time-zone", "UTC", "--day-start", _clock(0))
            day = generate("spots", advertisers, seed)
            first = monday - timedelta(days=7)
            answer = ["--same-number", "once"] if kind.startswith("runs") else []
            for name, text in tables(day, KINDS[kind], first, seed, 365 if "year" in kind else 29).items():
                (file := folder / f"{name}.csv").write_text(text)
                run("load", name, file, *channel, *answer)
            script = TIMED.format(channel=channel, sunday=monday - timedelta(days=1), monday=monday)
            output = run("shell", "-c", script)
            seconds = float(output.split()[-1])
            yield [kind, str(seed), f"{seconds:.1f}", str(output.count("that were promised."))]


def main() -> None:
    parser = ArgumentParser(prog="python -m benchmarks.week", description=__doc__)
    parser.add_argument("--against", type=Path, metavar="CHECKOUT", help="another release")
    parser.add_argument("--only", nargs="+", choices=KINDS, default=list(KINDS), metavar="KIND")
    parser.add_argument("--advertisers", type=int, default=120, metavar="N", help="120 by default")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0], metavar="N")
    arguments = parser.parse_args()
    runs = {"this one": ROOT} | ({"the other": arguments.against} if arguments.against else {})
    print_table(
        {"Release": 9, "Requests": 22, "Seed": 0, "Processor seconds": 0, "Promises missed": 0},
        (
            [name, *row]
            for name, checkout in runs.items()
            for row in measure(checkout, arguments.only, arguments.advertisers, arguments.seeds)
        ),
    )


if __name__ == "__main__":
    main()
