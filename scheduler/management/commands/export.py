from argparse import ArgumentParser
from typing import Any

from scheduler.errors import Refused
from scheduler.formats.exports import WRITERS
from scheduler.management.base import StationCommand, add_day_arguments, find_channel
from scheduler.models import Advertiser


class Command(StationCommand):
    help = "Write a day's approved schedule to standard output."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_day_arguments(parser)
        parser.add_argument("--format", required=True, choices=WRITERS)
        parser.add_argument("--advertiser", metavar="NAME", help="only this advertiser's part")

    def handle(self, *args: Any, **options: Any) -> None:
        channel, on = find_channel(options["channel"]), options["date"]
        advertiser = _find_advertiser(options["advertiser"]) if options["advertiser"] else None
        schedule = channel.schedules.approved().filter(date=on).first()
        if schedule is None:
            raise Refused(f"{channel} has no approved schedule for {on}.")
        self.write_bytes(WRITERS[options["format"]](schedule, advertiser))


def _find_advertiser(name: str) -> Advertiser:
    for advertiser in Advertiser.objects.all():
        if advertiser.name.casefold() == name.casefold():
            return advertiser
    raise Refused(f"There is no advertiser “{name}”.")
