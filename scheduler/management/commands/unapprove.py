from argparse import ArgumentParser
from datetime import timedelta
from typing import Any

from scheduler.errors import Refused
from scheduler.management.base import StationCommand, add_day_arguments, add_days_argument, find_channel
from scheduler.workflows.planning.queueing import MOST_DAYS
from scheduler.workflows.review.approval import unapprove_all


class Command(StationCommand):
    help = "Take back the approval of days that have not begun. They are drafts again, and leave the feeds."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_day_arguments(parser)
        add_days_argument(parser, help="how many days to take back, starting with --date")

    def handle(self, *args: Any, days: int, **options: Any) -> None:
        if not 1 <= days <= MOST_DAYS:
            raise Refused(f"Take back between 1 and {MOST_DAYS} days at a time.")
        first = options["date"]
        for draft in unapprove_all(find_channel(options["channel"]), first, first + timedelta(days=days - 1)):
            self.stdout.write(f"{draft.date} is a draft again, as version {draft.version}.")
