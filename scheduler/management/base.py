"""What Fairslot's commands have in common."""

import sqlite3
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable
from contextlib import closing
from typing import Any, TypeVar

from django.conf import settings
from django.core.management import BaseCommand, CommandError, call_command
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor

from scheduler.errors import Refused
from scheduler.formats.spelling import read_date
from scheduler.models import Channel

T = TypeVar("T")


class StationCommand(BaseCommand):
    """Readies the database first, and turns a refusal into a line on standard error."""

    requires_system_checks = []
    suppressed_base_arguments = {
        "--force-color",
        "--no-color",
        "--pythonpath",
        "--settings",
        "--traceback",
        "--verbosity",
        "--version",
    }

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            prepare_database()
            return super().execute(*args, **options)
        except Refused as refusal:
            raise CommandError(refusal) from refusal
        except OperationalError as error:
            raise CommandError(f"The database cannot be used: {' '.join(str(error).split())}") from error

    def write_bytes(self, content: bytes) -> None:
        """Files go out as they are, whatever the terminal's encoding and line endings."""
        if buffer := getattr(self.stdout, "buffer", None):
            buffer.write(content)
        else:
            self.stdout.write(content.decode(), ending="")


def prepare_database() -> None:
    if connection.vendor != "sqlite":
        if _migrations_pending():
            raise Refused("The database is not up to date. Run `fairslot migrate` first.")
        return
    # Commands may start together. An exclusive transaction is a file lock that works on every system.
    with closing(sqlite3.connect(settings.DATA_FOLDER / "migrate.lock", timeout=600)) as lock:
        lock.execute("BEGIN EXCLUSIVE")
        if _migrations_pending():
            call_command("migrate", verbosity=0, skip_checks=True)


def _migrations_pending() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def spelled(read: Callable[[str], T]) -> Callable[[str], T]:
    """An argument type that keeps the reader's own error message."""

    def convert(text: str) -> T:
        try:
            return read(text)
        except ValueError as error:
            raise ArgumentTypeError(error) from error

    return convert


def add_channel_argument(parser: ArgumentParser) -> None:
    parser.add_argument("--channel", required=True, metavar="SLUG", help="the channel's short name")


def add_day_arguments(parser: ArgumentParser, required: bool = True) -> None:
    add_channel_argument(parser)
    parser.add_argument(
        "--date", required=required, type=spelled(read_date), metavar="YYYY-MM-DD", help="the broadcast day"
    )


def find_channel(slug: str) -> Channel:
    if channel := Channel.objects.filter(slug=slug).first():
        return channel
    known = ", ".join(Channel.objects.values_list("slug", flat=True))
    hint = f"The channels are: {known}." if known else "Add one with `fairslot addchannel`."
    raise Refused(f"There is no channel “{slug}”. {hint}")
