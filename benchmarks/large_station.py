"""python -m benchmarks.large_station: what orders cost on a station of 400 advertisers and 350 breaks."""

import resource
import sys
from argparse import ArgumentParser
from collections.abc import Callable, Iterator
from datetime import date, time, timedelta
from io import StringIO
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from time import process_time

from django.core.management import call_command

from benchmarks.scratch import scratch_installation
from benchmarks.tables import print_table

RUN = timedelta(days=89)
TERMS = "min_length,whole_spots,max_per_break,category,spots_per_week,promised"


def tables(advertisers: int, first: date, seed: int) -> dict[str, str]:
    """There are seven breaks for every eight advertisers, from 06:00 to 23:30."""
    random, count = Random(seed), advertisers * 7 // 8
    minutes = (360 + number * 1050 // count for number in range(count))
    breaks = ["days,start,length", *(f"daily,{minute // 60:02}:{minute % 60:02},120" for minute in minutes)]
    requests = [f"advertiser,first_day,last_day,days,from,to,{TERMS}"]
    for number in range(advertisers):
        opens, length = random.choice([6, 10, 15]), random.choice([15, 30, 60])
        hours = f"{opens:02}:00,{random.choice([opens + 4, 23])}:00"
        category = f"Trade {random.randrange(50)}" if random.random() < 0.8 else ""
        order = f"{random.choice([7, 14, 21])},{'yes' if random.random() < 0.6 else 'no'}"
        terms = f"{length},yes,1,{category},{order if random.random() < 0.75 else ','}"
        requests.append(f"Shop {number},{first},{first + RUN},daily,{hours},{terms}")
    return {"breaks": "\n".join(breaks), "requests": "\n".join(requests)}


def jobs(slug: str, advertisers: int, seed: int) -> dict[str, Callable[[], object]]:
    """Set a station up, and return its three jobs."""
    from scheduler.models import Advertiser, Channel, Request, Window, weekdays
    from scheduler.workflows.planning import estimate, promising

    def run(*words: object) -> None:
        call_command(*map(str, words), stdout=StringIO(), stderr=StringIO())

    monday = date.today() + timedelta(days=14 - date.today().weekday())
    run("addchannel", slug, "--time-zone", "UTC")
    Channel.objects.filter(slug=slug).update(separation=20)
    with TemporaryDirectory() as folder:
        for name, text in tables(advertisers, monday, seed).items():
            (file := Path(folder, f"{name}.csv")).write_text(text)
            run("load", name, file, "--channel", slug)
    request = Request(
        advertiser=Advertiser.objects.create(name=f"Newcomer to {slug}"),
        channel=Channel.objects.get(slug=slug),
        first_day=monday,
        last_day=monday + RUN,
        min_length=30,
        whole_spots=True,
        max_per_break=1,
        spots_per_week=14,
        promised=True,
    )
    windows = [Window(days=weekdays.EVERY_DAY, start=time(6), end=time(10))]
    return {
        "The form's estimate": lambda: estimate.estimate(request, windows, monday),
        "Saving a promise": lambda: promising.save_as_station(request, windows),
        "Planning two days": lambda: run("plan", "--channel", slug, "--date", monday, "--days", 2, "--here"),
    }


def measure(advertisers: int, seed: int) -> Iterator[list[str]]:
    for job in jobs("small", 40, seed).values():
        job()  # loads the compiled code
    for name, job in jobs("large", advertisers, seed).items():
        began = process_time()
        job()
        seconds, peak = process_time() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        yield [name, f"{seconds:.2f}", str(peak >> (20 if sys.platform == "darwin" else 10))]


def main() -> None:
    parser = ArgumentParser(prog="python -m benchmarks.large_station", description=__doc__)
    parser.add_argument("--advertisers", type=int, default=400, metavar="N", help="400 by default")
    parser.add_argument("--seed", type=int, default=0, metavar="N")
    arguments = parser.parse_args()
    with scratch_installation():
        columns = {"Job": 19, "Processor seconds": 0, "Most MB so far": 0}
        print_table(columns, measure(arguments.advertisers, arguments.seed))


if __name__ == "__main__":
    main()
