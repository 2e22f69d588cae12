from argparse import ArgumentParser
from typing import Any

from scheduler.errors import Refused
from scheduler.management.base import StationCommand, add_day_arguments, find_channel
from scheduler.models import Status
from scheduler.workflows.review.approval import approve


class Command(StationCommand):
    help = "Approve a day's newest draft."
    creates_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_day_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        channel, on = find_channel(options["channel"]), options["date"]
        draft = channel.schedules.filter(date=on, status=Status.DRAFT).first()
        if draft is None:
            raise Refused(f"{channel} has no draft for {on}. Plan the day first.")
        approve(draft)
        self.stdout.write(f"Approved {draft}.")
