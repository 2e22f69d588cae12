from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from scheduler.errors import Refused
from scheduler.management.base import StationCommand, add_channel_argument, find_channel
from scheduler.workflows.loading import LOADERS, load


class Command(StationCommand):
    help = "Load a file into a channel: all rows or none. Loading it twice changes nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=LOADERS)
        parser.add_argument("file", type=Path, metavar="FILE")
        add_channel_argument(parser)
        parser.add_argument(
            "--dry-run", action="store_true", help="say what would change, and change nothing"
        )

    def handle(self, *args: Any, kind: str, file: Path, dry_run: bool, **options: Any) -> None:
        channel = find_channel(options["channel"])
        try:
            content = file.read_bytes()
        except OSError as error:
            raise Refused(f"Cannot read {file}: {error.strerror}.") from error
        changes = load(kind, channel, content, dry_run=dry_run)
        self.stdout.write(f"{kind.capitalize()}: {changes}.{' Nothing was saved.' if dry_run else ''}")
