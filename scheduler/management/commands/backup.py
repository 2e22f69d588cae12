from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from scheduler.errors import Refused
from scheduler.management.base import StationCommand
from scheduler.workflows.backing_up import back_up


class Command(StationCommand):
    help = "Write everything in the database to one file. Fairslot can keep running meanwhile."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            count = back_up(file)
        except OSError as error:
            raise Refused(f"Cannot write {file}: {error.strerror}.") from error
        self.stdout.write(f"Wrote {count:,} rows to {file}.")
