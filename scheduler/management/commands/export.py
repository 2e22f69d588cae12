from argparse import ArgumentParser
from pathlib import Path
from shutil import copyfileobj
from typing import Any

from scheduler.errors import Refused
from scheduler.management import base
from scheduler.workflows.files import bundling
from scheduler.workflows.files.exporting import FORMATS, export
from scheduler.workflows.sales.advertisers import find_advertiser


class Command(base.StationCommand):
    help = "Write approved schedules, what aired, billing, or the channel's breaks or requests."

    def add_arguments(self, parser: ArgumentParser) -> None:
        base.add_day_arguments(parser, required=False)
        parser.add_argument("--format", required=True, choices=FORMATS)
        parser.add_argument("--advertiser", metavar="NAME", help="export only this advertiser's slots")
        base.add_days_argument(parser, help="how many days it covers")
        parser.add_argument("--output", type=Path, metavar="FILE", help="write to this file")

    def handle(self, *args: Any, **options: Any) -> None:
        channel, on = base.find_channel(options["channel"]), options["date"]
        advertiser = find_advertiser(options["advertiser"]) if options["advertiser"] else None
        is_zip = options["format"] == "playlists" or (
            options["format"] in bundling.FORMATS and options["days"] > 1
        )
        if is_zip and not options["output"]:
            raise Refused(
                "Playlists, and logs of several days, are a ZIP file. Name it with --output FILE.zip."
            )
        file = export(channel, options["format"], on, advertiser, options["days"])
        for warning in file.warnings:
            self.tell(f"Warning: {warning}")
        with file.open() as content:
            if path := options["output"]:
                with base.refusing_file_errors(f"write {path}"), path.open("wb") as output:
                    copyfileobj(content, output)
            else:
                self.write_bytes(content.read())
