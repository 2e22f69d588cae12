"""python -m benchmarks.unattended: the cost of keeping a fortnight planned, and the wait for drafts."""

import gc
import os
import socket
import sqlite3
import subprocess
import sys
from collections.abc import Callable
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path
from statistics import median
from time import monotonic, process_time, sleep

from benchmarks.days import generate
from benchmarks.scratch import scratch_installation
from benchmarks.station.servers import ROOT
from benchmarks.tables import print_table
from benchmarks.week import KINDS, installation, tables

CHANNELS, DAYS, ROUNDS = 10, 14, 15
PATIENCE = 180


def _milliseconds(job: Callable[[], object], before: Callable[[], object] = lambda: None) -> str:
    times = []
    for _ in range(ROUNDS):
        before()
        began = process_time()
        job()
        times.append(1000 * (process_time() - began))
    return f"{median(times):.0f}"


def ten_busy_channels() -> list[list[str]]:
    from benchmarks.busy_channel import add_busy_channel, draft_for, operator_client
    from benchmarks.station.history import copy_day
    from scheduler.clock import dates_from
    from scheduler.models import Channel
    from scheduler.workflows import change_log
    from scheduler.workflows.operations import periodic_jobs
    from scheduler.workflows.review import approval, autopilot

    today = Channel(time_zone="America/New_York").clock.today()
    for number in range(CHANNELS):
        channel = add_busy_channel(f"fm{number}", today - timedelta(days=1), today + timedelta(days=60))
        approval.approve(original := draft_for(channel, today + timedelta(days=DAYS - 1)))
        for on in dates_from(today, DAYS - 1):
            copy_day(original, on)
    Channel.objects.update(plan_ahead=DAYS, auto_approve=True)
    client, pilot = operator_client(), autopilot.Pilot()
    gc.freeze()

    def idle_pass() -> None:
        periodic_jobs.one_round()
        pilot.one_round()

    return [
        ["Today", _milliseconds(lambda: client.get("/today/"))],
        ["Review", _milliseconds(lambda: client.get(original.get_absolute_url()))],
        [
            "An idle pass of the periodic jobs",
            _milliseconds(idle_pass),
        ],
        [
            "Today, just after a change on one channel",
            _milliseconds(lambda: client.get("/today/"), lambda: change_log.note("Changed.", channel)),
        ],
    ]


def _wait_for(folder: Path, count: int) -> int:
    """Until so many versions have been made. Returns how many there are."""
    query = "SELECT count(*) FROM scheduler_schedule WHERE status NOT IN ('queued', 'running')"
    began = monotonic()
    with closing(sqlite3.connect(folder / "fairslot.sqlite3")) as database:
        while (made := int(database.execute(query).fetchone()[0])) < count:
            if monotonic() - began > PATIENCE:
                raise SystemExit("The days were not planned.")
            sleep(0.1)
    return made


def seconds_to_draft_a_change() -> float:
    """With `serve` alone: from the end of loading one more promise until the last of the new drafts."""
    with installation(ROOT) as (run, folder), socket.socket() as spare:
        run(
            "addchannel",
            "fm",
            "--time-zone",
            "UTC",
            "--day-start",
            "05:00",
            "--plan-ahead",
            DAYS,
            "--auto-approve",
        )
        today = (datetime.now(UTC) - timedelta(hours=5)).date()
        files = tables(generate("spots", 40, 0), KINDS["orders, half promised"], today, 0)
        files["change"] = "advertiser,first_day,last_day,days,from,to,min_length,spots_per_week,promised\n"
        files["change"] += f"Fair,{today},{today + timedelta(days=28)},daily,05:00,05:00,30,14,yes\n"
        for name, text in files.items():
            (folder / f"{name}.csv").write_text(text)
        for kind in ("breaks", "requests"):
            run("load", kind, folder / f"{kind}.csv", "--channel", "fm")
        spare.bind(("127.0.0.1", 0))
        command = [sys.executable, "manage.py", "serve", "--port", str(spare.getsockname()[1])]
        spare.close()
        environment = os.environ | {"FAIRSLOT_DATA": str(folder), "DATABASE_URL": "", "REDIS_URL": ""}
        with subprocess.Popen(command, cwd=ROOT, env=environment, stdout=subprocess.DEVNULL) as server:
            try:
                _wait_for(folder, DAYS)
                sleep(15)  # it approves them
                made = _wait_for(folder, DAYS)
                run("load", "requests", folder / "change.csv", "--channel", "fm")
                began = monotonic()
                _wait_for(folder, made + DAYS)
                return monotonic() - began
            finally:
                server.terminate()


def main() -> None:
    print(
        f"One change among 40 advertisers has its {DAYS} drafts after {seconds_to_draft_a_change():.1f} s.\n"
    )
    with scratch_installation():
        print_table({"With ten busy channels": 42, "Processor ms": 0}, ten_busy_channels())


if __name__ == "__main__":
    main()
