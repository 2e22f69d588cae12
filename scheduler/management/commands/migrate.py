from contextlib import ExitStack
from typing import Any

from django.core.management.commands import migrate

from scheduler.management.base import DatabaseCommand
from scheduler.workflows.operations import database, safety_copies


class Command(DatabaseCommand, migrate.Command):
    help = "Create or upgrade the database. An upgrade keeps a copy first."

    def get_check_kwargs(self, options: dict[str, Any]) -> dict[Any, Any]:
        """Django's checks come before the lock, so they must not open the database, or create it."""
        return {}

    def handle(self, *args: Any, **options: Any) -> None:
        if database.file_is_missing() and (options["check_unapplied"] or options["plan"]):
            database.refuse_missing()
        with database.one_at_a_time(), ExitStack() as self._until_done:
            database.refuse_unusable()
            is_new = not database.applied_migrations()
            self._needs_copy = not is_new
            super().handle(*args, **options)
            if is_new and database.applied_migrations():
                self.tell(f"Set up a new {database.name()}")

    def migration_progress_callback(self, action: str, migration: Any = None, fake: bool = False) -> None:
        """Only now is it certain that a migration will run, forwards or backwards."""
        if self._needs_copy and action in ("apply_start", "unapply_start") and not fake:
            self._needs_copy = False
            self._until_done.enter_context(safety_copies.before("upgrade", self.tell))
        super().migration_progress_callback(action, migration, fake)
