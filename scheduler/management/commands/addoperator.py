from typing import Any

from scheduler.links import absolute
from scheduler.management.base import StationCommand
from scheduler.workflows.people.accounts import invite


class Command(StationCommand):
    help = "Print an invitation link, with which one person can make an operator's account."
    creates_database = True

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(absolute(invite(None)))
