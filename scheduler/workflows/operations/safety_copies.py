"""The way back from an upgrade or a restore: a few copies in the data folder."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from django.conf import settings
from django.db import InterfaceError, OperationalError, connection
from django.utils import timezone

from scheduler.errors import Refused
from scheduler.workflows.operations import database
from scheduler.workflows.operations.backup import back_up

MOST_OF_A_KIND = 5

Tell = Callable[[str], None]


@contextmanager
def before(change: str, tell: Tell) -> Iterator[None]:
    """Back up the database, and keep that copy if the block changes anything.

    A change that is tried and fails again and again must not crowd out the copies that matter.
    """
    migrations = database.applied_migrations()
    copy = _take(f"before-{change}.backup")
    kept = f"Kept a copy of the {database.name()}, as it was before the {change}, in {copy}"
    try:
        yield
    except BaseException as error:
        if _was_rolled_back(error) and database.applied_migrations() == migrations:
            copy.unlink()
        else:
            tell(kept)
        raise
    tell(kept)
    drop_older(copy)


def _was_rolled_back(error: BaseException) -> bool:
    """An interruption, or the loss of the server, may have come just after the commit."""
    lost = connection.vendor == "postgresql" and isinstance(error, InterfaceError | OperationalError)
    return isinstance(error, Exception) and not lost


def _take(kind: str) -> Path:
    try:
        back_up(copy := new_path(kind))
    except OSError as error:
        raise Refused(
            f"Cannot keep a copy of the database in {_folder()}: {error.strerror}. Nothing was changed."
        ) from error
    return copy


def new_path(kind: str) -> Path:
    _folder().mkdir(mode=0o700, exist_ok=True)
    return _folder() / f"{timezone.now():%Y%m%dT%H%M%S.%fZ}_{kind}"


def drop_older(newest: Path) -> None:
    """Keep the last few of this copy's kind. This copy is kept even if the clock has been set back."""
    kind = newest.name.partition("_")[2]
    others = sorted(set(_folder().glob(f"[0-9]*Z_{kind}")) - {newest}, reverse=True)
    for old in others[MOST_OF_A_KIND - 1 :]:
        for file in _folder().glob(f"{old.name}*"):  # a SQLite file has companions
            file.unlink()


def _folder() -> Path:
    return Path(settings.DATA_FOLDER) / "copies"
