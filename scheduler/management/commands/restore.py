from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from scheduler.errors import Refused
from scheduler.management.base import StationCommand
from scheduler.workflows.restoring import restore


class Command(StationCommand):
    help = "Fill the database from a backup: all of it or none. Stop the server and workers first."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument("--replace", action="store_true", help="discard the data that is there now")

    def handle(self, *args: Any, file: Path, replace: bool, **options: Any) -> None:
        try:
            with file.open("rb") as opened:
                made_at, count = restore(opened, replace)
        except OSError as error:
            raise Refused(f"Cannot read {file}: {error.strerror}.") from error
        self.stdout.write(f"Restored {count:,} rows, as they stood on {made_at:%Y-%m-%d at %H:%M} UTC.")
