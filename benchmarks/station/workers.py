"""Planning through Redis, by real workers."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from datetime import date
from time import perf_counter

from benchmarks.station.servers import ROOT, running, wait_until
from benchmarks.tables import print_table
from scheduler.models import Channel, Effort, Schedule, Status, Worker
from scheduler.models.schedules import UNDER_WAY
from scheduler.workflows.planning import queueing


@contextmanager
def at_work(count: int) -> Iterator[None]:
    with ExitStack() as stack:
        for _ in range(count):
            stack.enter_context(running([sys.executable, "-m", "scheduler", "worker"], cwd=ROOT))
        wait_until(lambda: Worker.objects.alive().count() == count, "the workers")
        yield


def plan(channels: Sequence[Channel], on: date, effort: str) -> list[Schedule]:
    """Queue one day of each channel, and wait for the drafts."""
    queued = [run.pk for channel in channels for run in queueing.queue(channel, [on], effort=effort)]
    batch = Schedule.objects.for_lists().filter(pk__in=queued).order_by("channel_id")
    wait_until(lambda: not batch.having(UNDER_WAY).exists(), "the drafts", 60 * len(channels))
    if failed := batch.exclude(status=Status.DRAFT).first():
        raise SystemExit(f"Planning {failed} failed. {failed.note}")
    return list(batch)


def report(channels: Sequence[Channel], on: date) -> None:
    seconds = {}
    for count in (1, 2):
        with at_work(count):
            began = perf_counter()
            plan(channels, on, Effort.NORMAL)
            seconds[count] = perf_counter() - began
    days = len(channels)
    print_table(
        dict.fromkeys(["Workers", "Days", "Wall s", "Seconds a day", "Speed-up"], 0),
        (
            [str(n), str(days), f"{s:.1f}", f"{s / days:.1f}", f"{seconds[1] / s:.2f}"]
            for n, s in seconds.items()
        ),
    )
