from typing import Any

from django.contrib.auth.management.commands import createsuperuser

from scheduler.management.base import DatabaseCommand, prepare_database
from scheduler.models import User
from scheduler.workflows import change_log


class Command(DatabaseCommand, createsuperuser.Command):
    help = "Make an operator's account here, with its password. `addoperator` prints a link instead."

    def prepare(self) -> None:
        prepare_database()

    def handle(self, *args: Any, **options: Any) -> None:
        before = list(User.objects.filter(is_operator=True).values_list("pk", flat=True))
        super().handle(*args, **options)
        for made in User.objects.filter(is_operator=True).exclude(pk__in=before):
            change_log.note(f"Made the operator's account {made} with the createsuperuser command.")
