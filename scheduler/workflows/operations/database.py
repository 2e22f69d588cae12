"""Which database the settings point at, and whether this release may use it."""

import sqlite3
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path

from django.apps.registry import Apps
from django.conf import settings
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

from scheduler.errors import Refused
from scheduler.formats.backups import Migration
from scheduler.models import Advertiser, Channel, User

STATION_MODELS = (Advertiser, Channel, User)  # a database with none of these holds no station


def sqlite_file() -> Path | None:
    return Path(connection.settings_dict["NAME"]).resolve() if connection.vendor == "sqlite" else None


def name() -> str:
    """For messages, after “the”. It never holds the password."""
    if file := sqlite_file():
        return f"SQLite database {file}"
    given = connection.settings_dict
    host, port = (given["OPTIONS"].get(key) or given[key.upper()] for key in ("host", "port"))
    return f"PostgreSQL database “{given['NAME']}” on {host or 'this machine'}{f':{port}' if port else ''}"


def file_is_missing() -> bool:
    """Ask this before connecting, because SQLite creates the file that it is told to open."""
    file = sqlite_file()
    return file is not None and not (file.exists() and file.stat().st_size)


@cache
def known_migrations() -> frozenset[Migration]:
    return frozenset(MigrationLoader(None).graph.nodes)


def applied_migrations() -> set[Migration]:
    """None have been applied to a database that is still to be created."""
    return set() if file_is_missing() else set(MigrationRecorder(connection).applied_migrations())


def is_up_to_date() -> bool:
    return known_migrations() <= applied_migrations()


def stored_models() -> list[type[Model]]:
    """The models as this database has them, which may be as an earlier release left them."""
    if not (applied := applied_migrations()):
        return []
    return list(_models_after(applied).get_models(include_auto_created=True))


def create_tables(migrations: Collection[Migration]) -> Apps:
    """Make empty tables as these migrations leave them, which is many times quicker than running them."""
    historical, recorder = _models_after(migrations), MigrationRecorder(connection)
    with connection.schema_editor() as editor:
        for model in historical.get_models():
            editor.create_model(model)
    for app, migration in sorted(migrations):
        recorder.record_applied(app, migration)
    return historical


def _models_after(migrations: Collection[Migration]) -> Apps:
    return MigrationLoader(None).project_state(sorted(migrations)).apps


def holds_station() -> bool:
    tables = connection.introspection.table_names()
    return any(model._base_manager.exists() for model in STATION_MODELS if model._meta.db_table in tables)


def refuse_missing() -> None:
    if not applied_migrations():
        raise Refused(
            f"There is no station in the {name()}: it has not been set up. Give this command the station's "
            "FAIRSLOT_DATA or DATABASE_URL, or start a new station with `fairslot migrate`."
        )


def refuse_newer() -> None:
    if unknown := applied_migrations() - known_migrations():
        raise Refused(
            f"The {name()} belongs to a newer Fairslot, or to another program: this release does not know "
            f"its migration {'.'.join(min(unknown))}. Use the release that upgraded it, or restore an "
            "earlier backup into an empty database."
        )


def refuse_unusable() -> None:
    """Refuse a database in which this release would fail or do harm."""
    refuse_newer()
    if connection.vendor == "postgresql" and (encoding := _encoding()) != "UTF8":
        raise Refused(
            f"The {name()} has the encoding {encoding}, and Fairslot needs UTF8. Make another with "
            "`createdb --encoding UTF8 --locale C --template template0`. `fairslot backup` still reads "
            "this one, so that you can restore it there."
        )


def _encoding() -> str:
    with connection.cursor() as cursor:
        cursor.execute("SHOW server_encoding")
        return str(cursor.fetchone()[0])


@contextmanager
def one_at_a_time() -> Iterator[None]:
    """Commands may start together, and only one may create, upgrade or replace a SQLite database."""
    if connection.vendor != "sqlite":
        yield
        return
    # An exclusive transaction is a file lock that works on every system.
    with closing(sqlite3.connect(settings.DATA_FOLDER / "migrate.lock", timeout=600)) as lock:
        lock.execute("BEGIN EXCLUSIVE")
        yield
