"""python -m benchmarks.upgrade: how long a year of history takes to enter the ledger, and to be read."""

from datetime import date, time, timedelta
from time import perf_counter
from typing import Any

from django.core.management import call_command
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

from benchmarks.scratch import scratch_installation

BEFORE_THE_LEDGER = ("scheduler", "0015_balances")
ADVERTISERS, DAYS, SPOTS_A_DAY = 150, 365, 4
MISSED = 200  # one slot in so many


@transaction.atomic
def add_history(apps: Any) -> None:
    """Every advertiser has a promise, and every slot an outcome."""

    def rows(name: str) -> Any:
        return apps.get_model("scheduler", name).objects

    first = date.today() - timedelta(days=DAYS)
    channel = rows("Channel").create(name="FM", slug="fm", time_zone="UTC")
    terms = {"min_length": 30, "whole_spots": True, "promised": True}
    requests = []
    for number in range(ADVERTISERS):
        request = rows("Request").create(
            advertiser=rows("Advertiser").create(name=f"Shop {number}"),
            channel=channel,
            first_day=first,
            last_day=first + timedelta(days=2 * DAYS),
            spots_per_week=7 * SPOTS_A_DAY,
            **terms,
        )
        request.windows.create(days=127, start=time(6), end=time(6))
        requests.append(request)
    Share, Slot, Play = (rows(name).model for name in ("Share", "Slot", "Play"))
    for on in (first + timedelta(days=count) for count in range(DAYS)):
        schedule = channel.schedules.create(
            date=on, version=1, status="approved", time_zone="UTC", day_start=time(6)
        )
        part = {
            "schedule": schedule,
            "usable": 0,
            "minimum": 0,
            "airtime": 30 * SPOTS_A_DAY,
            "due": SPOTS_A_DAY,
        }
        rows("Share").bulk_create(
            Share(advertiser=r.advertiser, request=r, ordered=r.spots_per_week, **part, **terms)
            for r in requests
        )
        owners = requests * SPOTS_A_DAY
        slots = rows("Slot").bulk_create(
            Slot(schedule=schedule, advertiser=request.advertiser, start=100 * place, end=100 * place + 30)
            for place, request in enumerate(owners)
        )
        rows("Play").bulk_create(
            Play(
                slot=slot,
                outcome="aired" if slot.pk % (MISSED + 1) else "missed",
                witness="log",
                promise=request,
            )
            for slot, request in zip(slots, owners, strict=True)
        )


def main() -> None:
    from benchmarks.busy_channel import operator_client

    add_history(MigrationExecutor(connection).migrate([BEFORE_THE_LEDGER]).apps)
    began = perf_counter()
    call_command("migrate", verbosity=0)
    print(f"Upgrading {ADVERTISERS * DAYS * SPOTS_A_DAY:,} slots: {perf_counter() - began:.0f} s")
    client, today = operator_client(), date.today()
    for days in (30, DAYS):
        times = []
        for _ in range(9):
            began = perf_counter()
            page = client.get(f"/advertisers/1/statement/?first={today - timedelta(days)}&last={today}")
            times.append(perf_counter() - began)
            if page.status_code != 200:
                raise SystemExit("The statement failed.")
        print(f"A statement of {days} days: {1000 * min(times):.0f} ms")


if __name__ == "__main__":
    with scratch_installation():
        main()
