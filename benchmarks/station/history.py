"""Filling the database. Planning a year would take hours, so one real day of each channel is copied."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from django.db import connection, transaction
from django.db.models import Model, QuerySet

from benchmarks.tables import print_table
from scheduler.clock import ONE_DAY
from scheduler.models import FeedDay, Schedule, Share, Slot
from scheduler.workflows.station.day_inputs import inputs_on

_GROWING = {"Slots": Slot, "Shares": Share, "Feed days": FeedDay, "Schedules": Schedule}


def copy_days(originals: Sequence[Schedule], dates: Iterable[date]) -> None:
    """Day by day, so that one advertiser's rows lie as far apart on disk as they would in real use."""
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")  # skips the checks of foreign keys
        for on in dates:
            for original in originals:
                copy_day(original, on)
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")
        cursor.execute("CHECKPOINT")  # or the writing would go on during the measurements


def copy_day(original: Schedule, on: date) -> None:
    channel = original.channel
    # With the original's fingerprint, pages would take a coming day for one whose requests have changed.
    own = {"fingerprint": inputs_on(channel, on).fingerprint} if on >= date.today() - ONE_DAY else {}
    _copy(Schedule.objects.filter(pk=original.pk), date=on, **own)
    copy_id = channel.schedules.values_list("pk", flat=True).get(date=on)
    _copy(original.shares.all(), schedule_id=copy_id)
    _copy(original.slots.all(), schedule_id=copy_id)
    published = FeedDay.objects.filter(channel=channel, date=original.date)
    _copy(published, date=on, ends_at=channel.clock.day(on).end)


def _copy(rows: QuerySet[Model], **changes: Any) -> None:
    meta = rows.model._meta
    kept = [f.attname for f in meta.concrete_fields if not f.primary_key and f.attname not in changes]
    select, parameters = rows.order_by().values(*kept).query.sql_with_params()
    columns = ", ".join(map(connection.ops.quote_name, [*kept, *changes]))
    insert = f"INSERT INTO {meta.db_table} ({columns}) SELECT *{', %s' * len(changes)} FROM ({select}) AS t"
    with connection.cursor() as cursor:
        cursor.execute(insert, [*changes.values(), *parameters])


def clone_database(name: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE DATABASE {name} TEMPLATE {connection.settings_dict['NAME']}")


def report_size() -> None:
    channel_years = Schedule.objects.approved().count() / 365

    def row(name: str, count: str, size_query: str) -> list[str]:
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT {size_query}")
            megabytes = cursor.fetchone()[0] / 1e6
        return [name, count, f"{megabytes:,.0f}", f"{megabytes / channel_years:.0f}"]

    rows = [
        row(name, f"{model._default_manager.count():,}", f"pg_total_relation_size('{model._meta.db_table}')")
        for name, model in _GROWING.items()
    ]
    rows.append(row("Whole database", "", "pg_database_size(current_database())"))
    print_table({"Table, with its indexes": 0, "Rows": 9, "MB": 5, "MB a channel-year": 0}, rows)
