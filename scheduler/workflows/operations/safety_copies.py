"""The way back from an upgrade or a restore: a few copies in the data folder."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import zip_longest
from pathlib import Path

from django.conf import settings
from django.db import InterfaceError, OperationalError, connection
from django.utils import timezone

from scheduler.errors import Refused
from scheduler.formats import backups
from scheduler.workflows.operations import database, temporary_folders
from scheduler.workflows.operations.backup import back_up

MOST_OF_A_KIND = 5

Tell = Callable[[str], None]


@contextmanager
def before(change: str, tell: Tell) -> Iterator[None]:
    """Back up the database, and keep that copy if the block changes anything.

    A change that fails or is killed again and again must not fill the disk, or crowd out the copies that
    matter. So if the last copy holds just the same, it serves again.
    """
    migrations = database.applied_migrations()
    copy = _take(f"before-{change}.backup")
    earlier = _others(copy)
    is_repeat = bool(earlier) and _hold_the_same(copy, earlier[0])
    if is_repeat:
        copy.unlink()
        copy = earlier[0]
    kept = f"Kept a copy of the {database.name()}, as it was before the {change}, in {copy}"
    try:
        yield
    except BaseException as error:
        if not _was_rolled_back(error) or database.applied_migrations() != migrations:
            tell(kept)
        elif not is_repeat:
            copy.unlink()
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


def _hold_the_same(one: Path, other: Path) -> bool:
    try:
        with one.open("rb") as a, other.open("rb") as b, backups.reading(a) as new, backups.reading(b) as old:
            pairs = zip_longest(new.batches(), old.batches())
            return new.migrations == old.migrations and all(ours == theirs for ours, theirs in pairs)
    except (OSError, Refused):
        return False


def new_path(kind: str) -> Path:
    _folder().mkdir(mode=0o700, exist_ok=True)
    return _folder() / f"{timezone.now():%Y%m%dT%H%M%S.%fZ}_{kind}"


def drop_older(newest: Path) -> None:
    """Keep the last few of this copy's kind. This copy is kept even if the clock has been set back."""
    for old in _others(newest)[MOST_OF_A_KIND - 1 :]:
        for file in _folder().glob(f"{old.name}*"):  # a SQLite file has companions
            file.unlink()


def _others(copy: Path) -> list[Path]:
    """The other copies of its kind, the newest first."""
    kind = copy.name.partition("_")[2]
    return sorted(set(_folder().glob(f"[0-9]*Z_{kind}")) - {copy}, reverse=True)


def clear_unfinished() -> None:
    """Remove what a killed restore or upgrade left of a copy, or of a new SQLite file."""
    temporary_folders.clear_abandoned(_folder())
    if file := database.sqlite_file():
        temporary_folders.clear_abandoned(file.parent)


def _folder() -> Path:
    return Path(settings.DATA_FOLDER) / "copies"
