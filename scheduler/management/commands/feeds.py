from argparse import ArgumentParser
from typing import Any

from scheduler.formats.writing.spreadsheets import write_csv
from scheduler.links import absolute
from scheduler.management.base import StationCommand, add_channel_argument, find_channel
from scheduler.models import Advertiser, Channel
from scheduler.workflows.planning import out_of_date


class Command(StationCommand):
    help = "List the feed addresses of a channel and its advertisers, as CSV."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_channel_argument(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        channel = find_channel(options["channel"])
        advertisers = Advertiser.objects.filter(pk__in=channel.requests.values("advertiser"))
        owners: list[Advertiser | Channel] = [channel, *advertisers]
        for day in out_of_date.in_feed(channel):
            self.tell(f"Warning: {day.warning}")
        self.write_bytes(write_csv(["name", "url"], ([o.name, absolute(o.feed_path)] for o in owners)))
