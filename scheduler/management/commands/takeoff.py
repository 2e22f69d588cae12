from argparse import ArgumentParser
from typing import Any

from scheduler.formats.spelling import read_date
from scheduler.management.base import StationCommand, add_dry_run_argument, lines_about, spelled
from scheduler.workflows.changing.takeoff import Takeoff
from scheduler.workflows.sales.advertisers import find_advertiser


class Command(StationCommand):
    help = "Take an advertiser off the air. Its requests end, and approved days lose its slots at once."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--advertiser", required=True, metavar="NAME")
        parser.add_argument(
            "--from",
            dest="since",
            type=spelled(read_date),
            metavar="YYYY-MM-DD",
            help="the first broadcast day without it; from now by default",
        )
        add_dry_run_argument(parser)

    def handle(self, *args: Any, dry_run: bool, **options: Any) -> None:
        takeoff = Takeoff(find_advertiser(options["advertiser"]), options["since"])
        ended = [f"- the request of {r.party} on {r.channel}, {r}" for r in takeoff.requests()]
        removal = takeoff.preview() if dry_run else takeoff.carry_out()
        if not ended and not removal.cuts:
            self.stdout.write(f"{takeoff} has no request and no approved slot from then on.")
            return
        for line in [*ended, *lines_about(removal)]:
            self.stdout.write(line)
        self.stdout.write("Nothing was saved." if dry_run else f"Took {takeoff} off the air.")
