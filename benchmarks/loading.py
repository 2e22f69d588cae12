"""python -m benchmarks.loading: how long files take to load, and how long they hold the write lock."""

import io
import random
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from time import perf_counter, process_time
from typing import Any

import openpyxl
from django.core.management import call_command
from django.db import connection, transaction

from benchmarks.scratch import scratch_installation

HEADER = ["advertiser", "first_day", "last_day", "days", "from", "to", "min_length", "weight"]
RUNS = [("CSV", 10_000), ("CSV", 100_000), ("XLSX", 10_000), ("XLSX", 100_000)]
MOST_ROWS = 199_999  # below the header


def table(rows: int, edition: int, windows: int = 2) -> list[list[object]]:
    """One request an advertiser. Another edition changes every record, slot length and window."""
    chance = random.Random(edition)
    return [
        [
            *(f"Advertiser {row // windows}", date(2027, 1, 1), date(2027, 12, 31)),
            chance.choice(["daily", "Mon-Fri", "Sat Sun"]),
            *(time(chance.randrange(12), edition), time(chance.randrange(12, 24)), 15 * edition, edition),
        ]
        for row in range(rows)
    ]


def saved_as(kind: str, rows: list[list[object]]) -> bytes:
    from scheduler.formats.writing.spreadsheets import write_csv

    if kind == "CSV":
        return write_csv(HEADER, rows)
    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for row in [HEADER, *rows]:
        sheet.append(row)
    book.save(file)
    return file.getvalue()


def largest(kind: str, edition: int) -> bytes:
    """As many rows as a file may have, each a row or more to write. Another edition changes them all."""
    if kind == "requests":
        return saved_as("CSV", table(MOST_ROWS, edition, windows=1))
    first = datetime.combine(date.today() + timedelta(days=7), time(6))
    starts = (first + timedelta(minutes=15 * row) for row in range(MOST_ROWS))
    header = "date,start,length,title" if kind == "breaks" else "date,start,duration,title"
    return "\n".join([header, *(f"{at:%Y-%m-%d,%H:%M},{edition} min,News" for at in starts)]).encode()


@contextmanager
def watching_the_lock() -> Iterator[list[float]]:
    """Gives the processor time at the first statement of a transaction, and at its commit."""
    marks: list[float] = []

    def watch(execute: Callable[..., Any], *statement: Any) -> Any:
        if connection.in_atomic_block and not marks:
            marks.append(process_time())
            transaction.on_commit(lambda: marks.append(process_time()))
        return execute(*statement)

    with connection.execute_wrapper(watch):
        yield marks


def three_loads(kind: str, first: bytes, second: bytes, count: int) -> str:
    from scheduler.models import Channel
    from scheduler.workflows.files.loading import load

    call_command("flush", interactive=False)
    channel = Channel.objects.create(name="One", slug="one", time_zone="UTC", hourly_limit=12)
    cells = []
    for content in (first, first, second):
        began = perf_counter()
        with watching_the_lock() as marks:
            changes = load(kind, channel, content)
        cells.append(f"{perf_counter() - began:.1f} ({marks[1] - marks[0] if marks else 0:.1f})")
    if len(changes.changed) != count:
        raise SystemExit(f"Expected everything to change, but: {changes}")
    return " | ".join(cells)


def main() -> None:
    print("Seconds in all, and in brackets the processor's seconds under the write lock.\n")
    print("| File | Rows | First load | Unchanged | All changed |\n| --- | --- | --- | --- | --- |")
    for kind, rows in RUNS:
        first, second = (saved_as(kind, table(rows, edition)) for edition in (1, 2))
        print(
            f"| Requests, {kind} | {rows:,} | {three_loads('requests', first, second, rows // 2)} |",
            flush=True,
        )
    for kind in ("requests", "breaks", "programmes"):
        times = three_loads(kind, largest(kind, 1), largest(kind, 2), MOST_ROWS)
        print(f"| {kind.capitalize()}, CSV | {MOST_ROWS:,} | {times} |", flush=True)


if __name__ == "__main__":
    with scratch_installation():
        main()
