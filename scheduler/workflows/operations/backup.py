"""Copying the whole database to a file, while the station goes on working."""

import gzip
import os
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import IO, Any, cast

from django.db import connection, transaction
from django.db.models import BinaryField
from django.utils import timezone

from scheduler.errors import Refused
from scheduler.formats import backups
from scheduler.workflows.operations import database, temporary_folders


def back_up(path: Path) -> int:
    """Write the database as it stands at one moment. Returns the number of rows."""
    if path.exists() and not _is_backup(path):
        raise Refused(f"{path} exists and is not a backup. Choose another name.")
    with _whole_or_not_at_all(path) as file, _snapshot():
        database.refuse_newer()
        if path.exists() and not database.holds_station() and _may_hold_station(path):
            raise Refused(
                f"The {database.name()} holds no channel, advertiser or account, so it will not replace the "
                f"backup {path}. Give this command the station's FAIRSLOT_DATA or DATABASE_URL."
            )
        migrations = sorted(database.applied_migrations())
        with closing(_tables()) as tables:  # a failed write must not leave a cursor open
            return backups.write(file, timezone.now(), migrations, tables)


def _is_backup(path: Path) -> bool:
    if not path.is_file():
        return False
    with gzip.GzipFile(path) as lines:
        return backups.begins_as_backup(lines)


def _may_hold_station(path: Path) -> bool:
    labels = {model._meta.label_lower for model in database.STATION_MODELS}
    try:
        with path.open("rb") as file, backups.reading(file) as backup:
            return any(table.label in labels for table, _ in backup.batches())
    except Refused:  # damaged, or from a newer release
        return True


def _tables() -> Generator[tuple[backups.Table, Iterable[backups.Row]]]:
    for model in database.stored_models():
        columns = [field.attname for field in model._meta.concrete_fields]
        query = model._base_manager.order_by("pk").values_list(*columns)
        # Few at a time, since one schedule or feed can be large, and a file larger still.
        has_files = any(isinstance(field, BinaryField) for field in model._meta.concrete_fields)
        with closing(
            cast(Generator[backups.Row], query.iterator(chunk_size=1 if has_files else 200))
        ) as rows:
            yield backups.Table(model._meta.label_lower, columns), rows


@contextmanager
def _snapshot() -> Iterator[None]:
    """A transaction that sees one moment throughout, and holds up no writer."""
    if connection.vendor == "sqlite":
        connection.ensure_connection()
        sqlite = cast(Any, connection)
        usual, sqlite.transaction_mode = sqlite.transaction_mode, "DEFERRED"  # without the write lock
        try:
            with transaction.atomic():
                yield
        finally:
            sqlite.transaction_mode = usual
    else:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield


@contextmanager
def _whole_or_not_at_all(path: Path) -> Iterator[IO[bytes]]:
    """A file that only its owner can read, and that gets its name once it is complete."""
    with temporary_folders.folder_in(path.parent) as folder:
        (partial := folder / "backup.partial").touch(mode=0o600)
        with partial.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
