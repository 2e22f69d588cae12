"""python -m benchmarks.loading: how long tables of requests take to load, and to load again."""

import io
import random
from datetime import date, time
from time import perf_counter

import openpyxl

from benchmarks.scratch import scratch_installation

HEADER = ["advertiser", "first_day", "last_day", "days", "from", "to", "min_length", "weight"]
RUNS = [("CSV", 10_000), ("CSV", 100_000), ("XLSX", 10_000), ("XLSX", 100_000)]


def table(rows: int, edition: int) -> list[list[object]]:
    """Two windows an advertiser. Another edition changes every record, slot length and window."""
    chance = random.Random(edition)
    return [
        [
            *(f"Advertiser {row // 2}", date(2027, 1, 1), date(2027, 12, 31)),
            chance.choice(["daily", "Mon-Fri", "Sat Sun"]),
            *(time(chance.randrange(12), edition), time(chance.randrange(12, 24)), 15 * edition, edition),
        ]
        for row in range(rows)
    ]


def saved_as(kind: str, rows: list[list[object]]) -> bytes:
    from scheduler.formats.exports import write_csv

    if kind == "CSV":
        return write_csv(HEADER, rows)
    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for row in [HEADER, *rows]:
        sheet.append(row)
    book.save(file)
    return file.getvalue()


def main() -> None:
    from django.core.management import call_command

    from scheduler.models import Channel
    from scheduler.workflows.loading import load

    print("| File | Rows | First load, s | Unchanged, s | All changed, s |\n| --- | --- | --- | --- | --- |")
    for kind, rows in RUNS:
        call_command("flush", interactive=False)
        channel = Channel.objects.create(name="One", slug="one", time_zone="UTC")
        first, second = (saved_as(kind, table(rows, edition)) for edition in (1, 2))
        times = []
        for content in (first, first, second):
            began = perf_counter()
            changes = load("requests", channel, content)
            times.append(f"{perf_counter() - began:.1f}")
        if len(changes.changed) != rows // 2:
            raise SystemExit(f"Expected every request to change, but: {changes}")
        print(f"| {kind} | {rows:,} | {' | '.join(times)} |", flush=True)


if __name__ == "__main__":
    with scratch_installation():
        main()
