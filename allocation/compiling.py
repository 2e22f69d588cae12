"""Compiling hot loops with numba. Import this, and whatever uses it, only when a day needs it."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import ParamSpec, TypeVar, cast

from numba import njit

P = ParamSpec("P")
R = TypeVar("R")

# Compiled code allocates nothing, so it can do without numba's reference counting, which would cost more
# than the work itself in small functions that are passed many arrays.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}


def compiled(function: Callable[P, R]) -> Callable[P, R]:
    """For a function that only compiled code calls."""
    return cast(Callable[P, R], njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)(function))


def entry_point(function: Callable[P, R]) -> Callable[P, R]:
    """For a function that Python calls. It lets other threads run, and its machine code is kept on disk."""
    # numba notices a change only in the function's own file. Under this name it notices any in its package.
    sources = sorted(Path(function.__code__.co_filename).parent.glob("*.py"))
    function.__qualname__ += f"_{zlib.crc32(b''.join(source.read_bytes() for source in sources)):x}"
    return cast(Callable[P, R], njit(cache=True, nogil=True, **_OPTIONS)(function))
