"""What Fairslot's commands have in common."""

import sqlite3
from argparse import ArgumentParser, ArgumentTypeError, _ActionsContainer
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from django.core.management import BaseCommand, CommandError, call_command
from django.db import DatabaseError, OperationalError, connection

from scheduler.clock import BroadcastDay
from scheduler.errors import Refused
from scheduler.formats.spelling import read_date, write_length
from scheduler.models import Channel, Pin, Slot, User
from scheduler.workflows.changing.removing_slots import Removal
from scheduler.workflows.operations import database, restore, safety_copies, zone_changes

T = TypeVar("T")


class DatabaseCommand(BaseCommand):
    """Turns a refusal, or a database that cannot be used, into a line on standard error."""

    def execute(self, *args: Any, **options: Any) -> Any:
        safety_copies.clear_unfinished()
        try:
            self.prepare()
            return super().execute(*args, **options)
        except Refused as refusal:
            raise CommandError(refusal) from refusal
        except (DatabaseError, sqlite3.Error) as error:
            if explanation := explain(error):
                raise CommandError(explanation) from error
            raise

    def prepare(self) -> None:
        """Whatever has to be true of the database before the command starts."""

    def tell(self, line: str) -> None:
        """A remark for whoever runs the command, kept apart from output that a program may read."""
        self.stdout.flush()  # keeps the lines in order where both go to one log
        self.stderr.write(line, style_func=str)


def explain(error: BaseException) -> str | None:
    """What is wrong with the database, or None if the fault is the program's own.

    The first error is the one to report: a full disk also makes the rollback fail.
    """
    earlier = error.__cause__ or error.__context__
    if earlier and (explanation := explain(earlier)):
        return explanation
    cause = " ".join(str(error).split())
    if restore.means_damage(error):
        return f"The {database.name()} is damaged: {cause}. Run `fairslot restore FILE --replace`."
    if isinstance(error, OperationalError | sqlite3.OperationalError):
        return f"The {database.name()} cannot be used: {cause}"
    return None


class StationCommand(DatabaseCommand):
    """Readies the database first."""

    creates_database = False  # True for a command that can start a new station
    requires_system_checks = []
    suppressed_base_arguments = {
        "--force-color",
        "--no-color",
        "--pythonpath",
        "--settings",
        "--traceback",
        "--verbosity",
        "--version",
    }

    def prepare(self) -> None:
        prepare_database(self.creates_database)
        zone_changes.follow_zone_rules()  # they cannot change while a process runs

    def write_bytes(self, content: bytes) -> None:
        """Files go out as they are, whatever the terminal's encoding and line endings."""
        if buffer := getattr(self.stdout, "buffer", None):
            buffer.write(content)
        else:
            self.stdout.write(content.decode(), ending="")


def prepare_database(create: bool = True) -> None:
    """Create or upgrade a SQLite database. PostgreSQL may be shared, so it waits for `migrate`."""
    if not create and database.file_is_missing():
        database.refuse_missing()  # before the lock, which is a file too
    with database.one_at_a_time():
        database.refuse_unusable()
        if not create:
            database.refuse_missing()
        if database.is_up_to_date():
            return
    if connection.vendor != "sqlite":
        raise Refused(f"The {database.name()} is not up to date. Run `fairslot migrate` first.")
    call_command("migrate", verbosity=0, skip_checks=True)


@contextmanager
def refusing_file_errors(action: str) -> Iterator[None]:
    """`action` follows “Cannot”."""
    try:
        yield
    except OSError as error:
        raise Refused(f"Cannot {action}: {error.strerror}.") from error


def spelled(read: Callable[[str], T]) -> Callable[[str], T]:
    """An argument type that keeps the reader's own error message."""

    def convert(text: str) -> T:
        try:
            return read(text)
        except ValueError as error:
            raise ArgumentTypeError(error) from error

    return convert


def add_channel_argument(parser: ArgumentParser) -> None:
    parser.add_argument("--channel", required=True, metavar="SLUG", help="the channel's short name")


def add_day_arguments(parser: ArgumentParser, required: bool = True) -> None:
    add_channel_argument(parser)
    parser.add_argument(
        "--date", required=required, type=spelled(read_date), metavar="YYYY-MM-DD", help="the broadcast day"
    )


def add_days_argument(parser: ArgumentParser, help: str) -> None:
    parser.add_argument("--days", type=int, default=1, metavar="N", help=help)


def add_account_argument(parser: ArgumentParser) -> None:
    parser.add_argument("--email", required=True, metavar="ADDRESS", help="the account's e-mail address")


def find_account(email: str) -> User:
    if user := User.objects.filter(email=email.strip().lower()).first():
        return user
    raise Refused(f"No account has the address {email}. The People page lists the accounts.")


def find_channel(slug: str) -> Channel:
    if channel := Channel.objects.filter(slug=slug).first():
        return channel
    known = ", ".join(Channel.objects.values_list("slug", flat=True))
    none = f"The {database.name()} has no channels. Add one with `fairslot addchannel`."
    hint = f"The channels are: {known}." if known else none
    raise Refused(f"There is no channel “{slug}”. {hint}")


def add_dry_run_argument(parser: _ActionsContainer) -> None:
    parser.add_argument("--dry-run", action="store_true", help="list what would go, and change nothing")


def lines_about(removal: Removal) -> Iterator[str]:
    for cut in removal.days:
        yield from (f"- {cut.approved.channel}, {_slot(slot, cut.approved.day)}" for slot in cut.slots)
    for pin in removal.pins:
        yield f"- the pin of {pin.channel}, {_slot(pin, pin.channel.clock.day(pin.date))}"
    for draft in removal.drafts:
        yield f"- the draft {draft} of {draft.channel}: plan that day again"
    yield f"Approved slots that go: {removal.slot_count}."


def _slot(slot: Slot | Pin, day: BroadcastDay) -> str:
    return (
        f"{day.local(slot.start):%Y-%m-%d %H:%M:%S %Z}: {slot.party} ({write_length(slot.end - slot.start)})"
    )
