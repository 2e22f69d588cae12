"""Copying the whole database to a file, while the station goes on working."""

import gzip
import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, cast

from django.db import connection, transaction
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model
from django.utils import timezone

from scheduler.errors import Refused
from scheduler.formats import backups


def back_up(path: Path) -> int:
    """Write the database as it stands at one moment. Returns the number of rows."""
    if path.exists() and not _is_backup(path):
        raise Refused(f"{path} exists and is not a backup. Choose another name.")
    with _whole_or_not_at_all(path) as file, _snapshot():
        loader = MigrationLoader(connection)
        applied = sorted(loader.applied_migrations)
        if not set(applied) <= set(loader.graph.nodes):
            raise Refused("The database belongs to a newer Fairslot. Back it up with that one.")
        models = loader.project_state(applied).apps.get_models(include_auto_created=True)
        return backups.write(file, timezone.now(), applied, map(_contents, models))


def _is_backup(path: Path) -> bool:
    if not path.is_file():
        return False
    with gzip.GzipFile(path) as lines:
        return backups.begins_as_backup(lines)


def _contents(model: type[Model]) -> tuple[backups.Table, Iterable[backups.Row]]:
    columns = [field.attname for field in model._meta.concrete_fields]
    rows = model._base_manager.order_by("pk").values_list(*columns)
    # Few at a time, since one schedule or feed can be large.
    return backups.Table(model._meta.label_lower, columns), rows.iterator(chunk_size=200)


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
    descriptor, partial = tempfile.mkstemp(dir=path.parent, prefix=f"{path.name}.", suffix=".partial")
    try:
        with os.fdopen(descriptor, "wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        Path(partial).replace(path)
    finally:
        Path(partial).unlink(missing_ok=True)
