"""python -m benchmarks.airing: matching a log to a day, a statement after a year, and the playout folder."""

from collections.abc import Callable
from datetime import date, time, timedelta
from functools import partial
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import TYPE_CHECKING

from benchmarks.scratch import scratch_installation
from benchmarks.tables import print_table

if TYPE_CHECKING:
    from scheduler.models import Schedule

DAY = date.today() - timedelta(days=2)


def seconds(job: Callable[[], object], rounds: int) -> float:
    """The quickest round, which the machine's other work has slowed least."""
    times = []
    for _ in range(rounds):
        began = perf_counter()
        job()
        times.append(perf_counter() - began)
    return min(times)


def approved_day(slug: str, slots: int) -> "Schedule":
    """150 advertisers, each with an advertisement, take turns in evenly spaced slots of 10 s."""
    from scheduler.models import Advertisement, Advertiser, Channel, Share, Slot, Standing, Status

    channel = Channel.objects.create(name=slug, slug=slug, time_zone="UTC", day_start=time())
    day = channel.schedules.create(
        date=DAY, version=1, status=Status.APPROVED, time_zone="UTC", day_start=time()
    )
    own = []
    for number in range(150):
        advertiser = Advertiser.objects.create(name=f"Shop {slug} {number}")
        Share.objects.create(schedule=day, advertiser=advertiser, usable=0, minimum=0, airtime=0)
        terms = {
            "title": f"Sale {number}",
            "length": 10,
            "cart": str(number + 1),
            "status": Standing.APPROVED,
        }
        own.append(advertiser.advertisements.create(**terms))
    turns: list[tuple[int, Advertisement]] = [(n * 86_000 // slots, own[n % 150]) for n in range(slots)]
    Slot.objects.bulk_create(
        Slot(schedule=day, advertiser=each.advertiser, advertisement=each, start=start, end=start + 10)
        for start, each in turns
    )
    return day


def history_of(day: "Schedule", rows: int) -> bytes:
    """As LibreTime writes it, which has no ids. One spot in fifty is absent, and the rest are late."""
    random = Random(1)
    played = [
        (slot.start + random.randrange(180), str(slot.advertisement), slot.advertiser.name)
        for slot in day.slots.whole()
        if random.random() > 0.02
    ]
    played += [(random.randrange(86_400), f"Song {n}", f"Band {n % 400}") for n in range(rows - len(played))]
    lines = [
        f"{day.day.local(at):%Y-%m-%d,%H:%M:%S,%Y-%m-%d,%H:%M:%S},{title},{artist}"
        for at, title, artist in played
    ]
    return "\n".join(["startDate,startTime,endDate,endTime,title,artist", *lines]).encode()


def matching_row(rows: int, slots: int) -> list[str]:
    from scheduler.formats.options import Options
    from scheduler.workflows.files.loading import load

    day = approved_day(f"of-{slots}", slots)
    loading = partial(load, "aired", day.channel, history_of(day, rows), Options(date=DAY))
    preview, saving = seconds(partial(loading, dry_run=True), 3), seconds(loading, 1)
    return [f"{rows:,}", f"{slots:,}", f"{preview:.2f}", f"{saving:.2f}", loading().headline]


def statement_rows() -> list[list[str]]:
    from django.db import transaction
    from django.urls import reverse

    from benchmarks.busy_channel import operator_client
    from benchmarks.station.history import copy_day
    from scheduler.models import Play, Schedule, Slot

    day, client, rows = Schedule.objects.get(channel__slug="of-600"), operator_client(), []
    url = reverse("statement", args=[day.slots.all()[0].advertiser_id])
    period = {"first": str(DAY - timedelta(days=29)), "last": str(DAY)}
    for first, stop in ((1, 30), (30, 365)):
        with transaction.atomic():
            for back in range(first, stop):
                copy_day(day, DAY - timedelta(days=back))
            unknown = Slot.objects.filter(play=None).values_list("pk", flat=True)
            Play.objects.bulk_create(Play(slot_id=pk, outcome="aired", witness="log") for pk in unknown)
        rows.append([str(stop), f"{1000 * seconds(lambda: client.get(url, period), 41):.0f}"])
    return rows


def folder_row() -> list[str]:
    from django.test import override_settings

    from benchmarks.station.history import copy_day
    from scheduler.models import Advertiser, Schedule
    from scheduler.workflows.playout.folder_job import Keeper

    day, keeper = Schedule.objects.get(channel__slug="of-600", date=DAY), Keeper()
    for ahead in range(2, 16):
        copy_day(day, DAY + timedelta(days=ahead))
    with TemporaryDirectory() as folder, override_settings(PLAYOUT_FOLDER=Path(folder)):
        first, idle = seconds(keeper.one_round, 1), seconds(keeper.one_round, 9)
        Advertiser.objects.filter(pk=day.slots.all()[0].advertiser_id).update(name="Renamed")
        times = first, idle, seconds(keeper.one_round, 1)
        return [f"{len(list(Path(folder).rglob('*.m3u'))):,}", *(f"{each:.2f}" for each in times)]


def main() -> None:
    columns = {"Rows": 6, "Slots": 0, "Preview, s": 0, "Loading, s": 0, "Outcomes": 0}
    print_table(columns, (matching_row(*size) for size in ((2_000, 600), (20_000, 6_000))))
    print_table({"Days of history": 0, "A month's statement, ms": 0}, statement_rows())
    print_table({"Playlists": 0, "Writing all, s": 0, "No change, s": 0, "One change, s": 0}, [folder_row()])


if __name__ == "__main__":
    with scratch_installation():
        main()
