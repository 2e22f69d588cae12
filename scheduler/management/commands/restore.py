from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from scheduler.management.base import StationCommand, refusing_file_errors
from scheduler.workflows.operations import database
from scheduler.workflows.operations.restore import restore


class Command(StationCommand):
    help = (
        "Fill the database from a backup. If that fails, nothing is changed. "
        "Stop the server and workers first."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument(
            "--replace", action="store_true", help="replace the data that is there now, keeping a copy"
        )

    def prepare(self) -> None:
        """The database may be missing, out of date or damaged, and `restore` deals with each."""

    def handle(self, *args: Any, file: Path, replace: bool, **options: Any) -> None:
        with refusing_file_errors(f"read {file}"):
            opened = file.open("rb")
        with refusing_file_errors(f"restore {file} into the {database.name()}"), opened:
            made_at, count = restore(opened, replace, self.tell)
        self.tell(f"Filled the {database.name()}")
        self.stdout.write(f"Restored {count:,} rows, as they stood on {made_at:%Y-%m-%d at %H:%M} UTC.")
        if not database.holds_station():
            self.tell("Warning: this backup holds no channel, advertiser or account.")
