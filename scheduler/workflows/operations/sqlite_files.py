"""Replacing a SQLite file that is damaged or gone."""

import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from django.db import connection

from scheduler.workflows.operations import safety_copies, scratch
from scheduler.workflows.operations.safety_copies import Tell

_SUFFIXES = ("", "-wal", "-shm", "-journal")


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
    with scratch.folder_in(file.parent) as folder:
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
