from argparse import ArgumentParser
from typing import Any

from scheduler.formats.spelling import read_name, read_reading
from scheduler.management import base
from scheduler.models import Block
from scheduler.workflows.changing import blocks


class Command(base.StationCommand):
    help = "Block out time, so that it carries no advertising. Approved days lose their slots in it at once."

    def add_arguments(self, parser: ArgumentParser) -> None:
        base.add_channel_argument(parser)
        for name in ("--start", "--end"):
            parser.add_argument(
                name,
                required=True,
                type=base.spelled(read_reading),
                metavar='"D HH:MM"',
                help="on the channel's clock",
            )
        parser.add_argument(
            "--reason",
            default="",
            type=base.spelled(read_name),
            metavar="TEXT",
            help="told to those who lose a slot",
        )
        either = parser.add_mutually_exclusive_group()
        base.add_dry_run_argument(either)
        either.add_argument("--remove", action="store_true", help="remove the block with this start and end")

    def handle(self, *args: Any, dry_run: bool, remove: bool, **options: Any) -> None:
        block = Block.between(
            base.find_channel(options["channel"]), options["start"], options["end"], options["reason"]
        )
        if remove:
            blocks.remove(blocks.find(block))
            self.stdout.write(f"Removed the block of {block}. Plan its approved days again to fill the time.")
            return
        removal = blocks.preview(block) if dry_run else blocks.add(block)
        for line in base.lines_about(removal):
            self.stdout.write(line)
        self.stdout.write("Nothing was saved." if dry_run else f"Blocked out {block}.")
