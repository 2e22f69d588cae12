from argparse import ArgumentParser
from typing import Any

from scheduler.errors import Refused
from scheduler.management.base import StationCommand, add_day_arguments, find_channel
from scheduler.workflows.review.approval import unapprove


class Command(StationCommand):
    help = "Take back the approval of a day that has not begun. It is a draft again, and leaves the feeds."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_day_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        channel, on = find_channel(options["channel"]), options["date"]
        schedule = channel.schedules.approved().filter(date=on).first()
        if schedule is None:
            raise Refused(f"{channel} has no approved schedule for {on}.")
        self.stdout.write(f"{schedule} is a draft again, as version {unapprove(schedule).version}.")
