"""Keeping machine code on disk. The cache only saves time, so no fault in it stops a day being planned."""

# mypy: allow-untyped-calls

import logging
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, NullCache

logger = logging.getLogger(__name__)


def cache_for(function: Callable[..., object]) -> FunctionCache | NullCache:
    """What numba's `cache=True` would give this function, but for the differences in `_Cache`."""
    # numba notices a change only in the function's own file. Under this name it notices any in its package.
    checksum = _checksum(Path(function.__code__.co_filename).parent)
    function.__qualname__ += f"_{checksum}"
    try:
        found = _Cache(function)
    except RuntimeError:  # numba found no folder that it may write in
        _say_once(
            "Compiling the planner, which takes some seconds. Every start will do so, because there is "
            "nowhere to keep the result. Set NUMBA_CACHE_DIR to a folder that this user can write in."
        )
        return NullCache()
    _delete_other_versions(Path(found.cache_path), checksum)
    return found


class _Cache(FunctionCache):
    """Says when it has nothing to load, and outlives a damaged file or a full disk."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            if loaded := super().load_overload(sig, target_context):
                return loaded
        except Exception:  # unpickling a damaged file can raise nearly anything
            with suppress(OSError):
                self.flush()
        _say_once("Compiling the planner, which takes some seconds. The result is kept for later starts.")
        return None

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except Exception as error:  # a damaged index that could not be replaced is read again here
            _say_once(f"Cannot keep the compiled planner in {self.cache_path}: {_cause(error)}.")


def _cause(error: Exception) -> str:
    return getattr(error, "strerror", None) or str(error)


def _checksum(package: Path) -> str:
    sources = [*sorted(package.glob("*.py")), Path(__file__).with_name("compiling.py")]
    return f"{zlib.crc32(b''.join(source.read_bytes() for source in sources)):08x}"


def _delete_other_versions(folder: Path, checksum: str) -> None:
    """numba gives each package a folder of its own. A process that misses a file compiles it again."""
    for file in folder.glob("*.nb[ic]"):
        if f"_{checksum}-" not in file.name:
            with suppress(OSError):
                file.unlink()


@cache
def _say_once(message: str) -> None:
    logger.warning(message)
