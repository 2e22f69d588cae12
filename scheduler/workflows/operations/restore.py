"""Putting a backup in the database's place: all of it or none. A SQLite file may be damaged or gone."""

import shutil
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from datetime import datetime
from pathlib import Path
from typing import IO

from django.apps.registry import Apps
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder

from scheduler.errors import Refused
from scheduler.formats import backups
from scheduler.workflows.operations import database, safety_copies, temporary_folders
from scheduler.workflows.operations.safety_copies import Tell

_SUFFIXES = ("", "-wal", "-shm", "-journal")


def restore(file: IO[bytes], replace: bool, tell: Tell) -> tuple[datetime, int]:
    """Returns when the backup was made, and the number of rows. Tells where the replaced data is kept."""
    with database.one_at_a_time(), _way_back(replace, tell):
        return _load(file)


def _way_back(replace: bool, tell: Tell) -> AbstractContextManager[None]:
    if file := database.sqlite_file():
        damaged = is_damaged(file)
        if damaged and not replace:
            raise Refused(f"The {database.name()} is damaged. To set it aside and restore, add --replace.")
        if damaged or database.file_is_missing():
            return rebuilding(file, damaged, tell)
    database.refuse_unusable()
    if not database.holds_station():
        return nullcontext()
    if not replace:
        raise Refused(f"The {database.name()} holds a station's data. To replace it, add --replace.")
    return safety_copies.before("restore", tell)


def _load(file: IO[bytes]) -> tuple[datetime, int]:
    """Build the tables as they were when the backup was made, fill them, and migrate from there."""
    known = database.known_migrations()
    # SQLite changes tables inside a transaction only if its checks were switched off beforehand.
    with connection.constraint_checks_disabled(), transaction.atomic():
        with backups.reading(file) as backup:
            if not set(backup.migrations) <= known:
                raise backups.Newer
            _drop_tables()
            try:
                count = _fill(database.create_tables(backup.migrations), backup)
            except (DataError, IntegrityError) as error:
                cause = str(error).partition("\n")[0]
                raise Refused(f"The database refused a row: {cause}. Nothing was changed.") from error
        if later := known - set(backup.migrations):
            _migrate(later)
    return backup.made_at, count


def _drop_tables() -> None:
    models = [model for model in database.stored_models() if not model._meta.auto_created]
    if not models:
        return
    with connection.schema_editor() as editor:
        for model in models:
            editor.delete_model(model)
    MigrationRecorder(connection).flush()


def _migrate(migrations: Iterable[backups.Migration]) -> None:
    def settle(*_: object) -> None:
        # PostgreSQL alters no table that has checks pending, and no commit comes between these migrations.
        if connection.vendor == "postgresql":
            connection.check_constraints()

    executor = MigrationExecutor(connection, settle)
    plan = [(executor.loader.get_migration(*key), False) for key in migrations]
    executor.migrate([], plan)


def _fill(historical: Apps, backup: backups.Backup) -> int:
    models = historical.get_models(include_auto_created=True)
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


def means_damage(error: BaseException) -> bool:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def is_damaged(file: Path) -> bool:
    if not (file.exists() and file.stat().st_size):
        return any(part.stat().st_size for part in _parts(file).values())  # its log has outlived it
    # Read-only, or SQLite would write its log into the damaged file and then delete the log.
    with closing(sqlite3.connect(f"{file.as_uri()}?mode=ro", uri=True, timeout=30)) as db:
        try:
            return bool(db.execute("PRAGMA quick_check(1)").fetchone() != ("ok",))
        except sqlite3.DatabaseError as error:
            if means_damage(error):
                return True
            raise


@contextmanager
def rebuilding(file: Path, damaged: bool, tell: Tell) -> Iterator[None]:
    """Run the block on a new database, which takes the file's place only if the block succeeds."""
    with temporary_folders.folder_in(file.parent) as folder:
        new = folder / file.name
        with _connected_to(new):
            yield
            with connection.cursor() as cursor:
                # Closing would do this too, but would not tell us of a full disk.
                cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        if damaged:
            tell(f"Set the damaged database aside as {_set_aside(file)}")
        new.replace(file)


@contextmanager
def _connected_to(file: Path) -> Iterator[None]:
    connection.close()
    usual, connection.settings_dict["NAME"] = connection.settings_dict["NAME"], file
    try:
        yield
    finally:
        connection.close()
        connection.settings_dict["NAME"] = usual


def _set_aside(file: Path) -> Path:
    aside = safety_copies.new_path("damaged.sqlite3")
    aside.touch(mode=0o600)  # even if only its log is left
    for suffix, part in _parts(file).items():
        Path(shutil.move(part, f"{aside}{suffix}")).chmod(0o600)
    safety_copies.drop_older(aside)
    return aside


def _parts(file: Path) -> dict[str, Path]:
    return {suffix: part for suffix in _SUFFIXES if (part := Path(f"{file}{suffix}")).exists()}
