from argparse import ArgumentParser
from typing import Any

from scheduler.management.base import StationCommand, add_day_arguments, find_channel
from scheduler.workflows.files.exporting import FORMATS, export
from scheduler.workflows.sales.advertisers import find_advertiser


class Command(StationCommand):
    help = "Write a day's approved schedule, or the channel's breaks or requests, to standard output."
    creates_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_day_arguments(parser, required=False)
        parser.add_argument("--format", required=True, choices=FORMATS)
        parser.add_argument("--advertiser", metavar="NAME", help="export only this advertiser's slots")

    def handle(self, *args: Any, **options: Any) -> None:
        channel, on = find_channel(options["channel"]), options["date"]
        advertiser = find_advertiser(options["advertiser"]) if options["advertiser"] else None
        file = export(channel, options["format"], on, advertiser)
        for warning in file.warnings:
            self.stderr.write(f"Warning: {warning}")
        self.write_bytes(file.content)
