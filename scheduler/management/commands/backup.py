from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from scheduler.management.base import StationCommand, refusing_file_errors
from scheduler.workflows.operations import database
from scheduler.workflows.operations.backup import back_up


class Command(StationCommand):
    help = "Write everything in the database to one file. Fairslot can keep running meanwhile."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def prepare(self) -> None:
        """Read the database as it stands, even with an older schema or an unsuitable encoding."""
        database.refuse_missing()

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        with refusing_file_errors(f"write {file}"):
            count = back_up(file)
        self.tell(f"Read the {database.name()}")
        self.stdout.write(f"Wrote {count:,} rows to {file}.")
        if not database.holds_station():
            self.tell("Warning: it holds no channel, advertiser or account. Is it the station's database?")
