"""Folders for large unfinished files. A process that is killed leaves its own, and a later one clears it.

The process holds a lock on a file in the folder, which the system releases however the process ends.
"""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

_PREFIX, _LOCK = "fairslot-unfinished-", "in-use"


@contextmanager
def folder_in(parent: Path) -> Iterator[Path]:
    """A folder that only its owner can open, and that goes when the block ends."""
    clear_abandoned(parent)
    with (
        tempfile.TemporaryDirectory(dir=parent, prefix=_PREFIX) as folder,
        Path(folder, _LOCK).open("wb", buffering=0) as lock,
    ):
        with suppress(OSError):  # some network drives have no locks
            _hold(lock)
            lock.write(b"\n")  # while it is empty, it may not be held yet
        yield Path(folder)


def clear_abandoned(parent: Path) -> None:
    """Whatever is in use, is another user's, or cannot be judged, stays."""
    with suppress(OSError):
        for lock in list(parent.glob(f"{_PREFIX}*/{_LOCK}")):
            with suppress(OSError):
                if not lock.parent.is_symlink() and lock.stat().st_size:
                    _remove_unless_held(lock)


if sys.platform == "win32":

    def _hold(lock: IO[bytes]) -> None:
        """Having it open is enough, because Windows deletes no open file."""

    def _remove_unless_held(lock: Path) -> None:
        lock.unlink()
        shutil.rmtree(lock.parent)

else:
    import fcntl

    def _hold(lock: IO[bytes]) -> None:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)

    def _remove_unless_held(lock: Path) -> None:
        if lock.parent.stat().st_uid == os.geteuid():
            with lock.open("r+b") as opened:
                _hold(opened)
            shutil.rmtree(lock.parent)
