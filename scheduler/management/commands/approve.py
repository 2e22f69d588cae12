from argparse import ArgumentParser
from typing import Any

from scheduler.clock import dates_from
from scheduler.errors import Refused
from scheduler.management.base import StationCommand, add_day_arguments, add_days_argument, find_channel
from scheduler.models import Status
from scheduler.workflows.advertising import empty_slots
from scheduler.workflows.planning.queueing import MOST_DAYS
from scheduler.workflows.review import approval, lost_edits


class Command(StationCommand):
    help = "Approve the newest draft of one or more days."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_day_arguments(parser)
        add_days_argument(parser, help="how many days to approve, starting with --date")

    def handle(self, *args: Any, days: int, **options: Any) -> None:
        channel = find_channel(options["channel"])
        if not 1 <= days <= MOST_DAYS:
            raise Refused(f"Approve between 1 and {MOST_DAYS} days at a time.")
        drafts = []
        for on in dates_from(options["date"], days):
            if (draft := channel.schedules.filter(date=on, status=Status.DRAFT).first()) is None:
                raise Refused(f"{channel} has no draft for {on}. Plan the day first.")
            drafts.append(draft)
        for draft, warning in empty_slots.warnings(drafts).items():
            self.tell(f"Warning: {draft}: {warning}")
        warnings, refusals = lost_edits.undone_by(drafts), approval.approve_all(drafts)
        for draft in drafts:
            if draft in warnings and draft not in refusals:
                self.tell(f"Warning: {draft}: {warnings[draft]}")
            if draft not in refusals:
                self.stdout.write(f"Approved {draft}.")
        if refusals:
            raise Refused(
                "\n".join(f"{d.date}: {cause}" if days > 1 else cause for d, cause in refusals.items())
            )
