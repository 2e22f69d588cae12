"""python -m benchmarks.station: feeds, pages, planning and disk use after a year on air."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from datetime import date, timedelta
from time import perf_counter

from benchmarks.scratch import scratch_installation
from benchmarks.station import servers

PARTS = ("size", "feeds", "pages", "planning")
WEEK = 7


def read_arguments() -> Namespace:
    parser = ArgumentParser(prog="python -m benchmarks.station", description=__doc__)
    parser.add_argument("--only", choices=PARTS, nargs="+", default=PARTS, help="the tables to print")
    parser.add_argument("--channels", type=int, default=10, metavar="N", help="10 by default")
    parser.add_argument("--days", type=int, default=365, metavar="N", help="of history; 365 by default")
    parser.add_argument("--seconds", type=int, default=10, metavar="N", help="of each load; 10 by default")
    arguments = parser.parse_args()
    if min(arguments.channels, arguments.seconds) < 1 or arguments.days < WEEK:
        parser.error(f"It takes at least one channel, one second and {WEEK} days.")
    if "feeds" in arguments.only:
        servers.program("wrk")  # better missed now than after the set-up
    return arguments


def main(arguments: Namespace, postgres: str) -> None:
    from django.db import connection

    from benchmarks.busy_channel import add_busy_channel, draft_for, operator_client, pages_around
    from benchmarks.station import feeds, history, pages, workers
    from scheduler.models import Effort
    from scheduler.workflows.review import approval

    began, today = perf_counter(), date.today()
    dates = [today + timedelta(days=offset) for offset in range(-arguments.days, WEEK)]
    older, recent, planned = dates[: -2 * WEEK], dates[-2 * WEEK : -1], dates[-1]
    last = planned + timedelta(days=30)
    channels = [add_busy_channel(f"fm{number}", dates[0], last) for number in range(arguments.channels)]
    with workers.at_work(2):
        originals = workers.plan(channels, planned, Effort.QUICK)
    for original in originals:
        approval.approve(original)
    paths = pages_around(draft_for(channels[0], planned))
    session = operator_client().session.session_key or ""
    history.copy_days(originals, recent)
    history.clone_database("young")
    history.copy_days(originals, older)
    print(f"Set up in {perf_counter() - began:.0f} s.", file=sys.stderr)

    with servers.gunicorn(f"{postgres}/young") as young, servers.gunicorn(f"{postgres}/postgres") as old:
        reports: dict[str, Callable[[], None]] = {
            "size": history.report_size,
            "feeds": lambda: feeds.report(old, arguments.seconds),
            "pages": lambda: pages.report(paths, session, young, old, arguments.days),
            "planning": lambda: workers.report(channels, planned + timedelta(days=1)),
        }
        for part in arguments.only:
            print()
            reports[part]()
    connection.close()


if __name__ == "__main__":
    chosen = read_arguments()
    with (
        servers.postgres() as server,
        servers.redis() as broker,
        scratch_installation(DATABASE_URL=f"{server}/postgres", REDIS_URL=broker),
    ):
        main(chosen, server)
