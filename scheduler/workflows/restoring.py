"""Putting a backup in the database's place: all of it or none."""

from collections.abc import Iterable
from datetime import datetime
from typing import IO

from django.apps import apps
from django.apps.registry import Apps
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from scheduler.errors import Refused
from scheduler.formats import backups
from scheduler.models import Advertiser, Channel, User


def restore(file: IO[bytes], replace: bool = False) -> tuple[datetime, int]:
    """Build the tables as they were when the backup was made, fill them, and migrate from there.

    Returns when it was made, and the number of rows.
    """
    known = set(MigrationLoader(None).graph.nodes)
    # SQLite changes tables inside a transaction only if its checks were switched off beforehand.
    with connection.constraint_checks_disabled(), transaction.atomic():
        if not replace and any(model.objects.exists() for model in (Advertiser, Channel, User)):
            raise Refused("This database holds a station's data. To discard it, add --replace.")
        with backups.reading(file) as backup:
            if not set(backup.migrations) <= known:
                raise backups.Newer
            _drop_tables()
            try:
                count = _fill(_migrate(backup.migrations), backup)
            except (DataError, IntegrityError) as error:
                cause = str(error).partition("\n")[0]
                raise Refused(f"The database refused a row: {cause}. Nothing was changed.") from error
        _migrate(known - set(backup.migrations))
    return backup.made_at, count


def _drop_tables() -> None:
    with connection.schema_editor() as editor:
        for model in apps.get_models():
            editor.delete_model(model)
    MigrationRecorder(connection).flush()


def _migrate(migrations: Iterable[backups.Migration]) -> Apps:
    """Apply migrations, and return the models as they then stand."""

    def settle(*_: object) -> None:
        # PostgreSQL alters no table that has checks pending, and no commit comes between these migrations.
        if connection.vendor == "postgresql":
            connection.check_constraints()

    executor = MigrationExecutor(connection, settle)
    plan = [(executor.loader.get_migration(*key), False) for key in migrations]
    return executor.migrate([], plan).apps


def _fill(historical: Apps, backup: backups.Backup) -> int:
    models = historical.get_models(include_auto_created=True)
    tables = [model._meta.db_table for model in models]
    connection.ops.execute_sql_flush(connection.ops.sql_flush(no_style(), tables))  # migrations add rows
    count = 0
    for table, rows in backup.batches():
        model = historical.get_model(table.label)
        readers = {name: model._meta.get_field(name).to_python for name in table.columns}
        model._base_manager.bulk_create(
            model(**{name: read(value) for (name, read), value in zip(readers.items(), row, strict=True)})
            for row in rows
        )
        count += len(rows)
    connection.check_constraints()
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), models):
            cursor.execute(statement)
    return count
