from typing import Any

from django.core.management.commands import check
from django.db import OperationalError

from scheduler.management.base import DatabaseCommand, explain
from scheduler.workflows.operations import database


class Command(DatabaseCommand, check.Command):
    help = "Check the settings, and that this release can use the database."

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            database.refuse_unusable()
        except OperationalError as error:  # settings may be checked before the database is running
            self.tell(f"Warning: {explain(error)}")
        super().handle(*args, **options)
