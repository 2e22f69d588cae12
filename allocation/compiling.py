"""Compiling hot loops with numba. Import this, and whatever uses it, only when a day needs it."""

from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar, cast

import numba

from allocation.code_cache import cache_for

P = ParamSpec("P")
R = TypeVar("R")

njit: Any = numba.njit  # its type hints leave out options that are used here

# Compiled code allocates nothing, so it can do without numba's reference counting, which would cost more
# than the work itself in small functions that are passed many arrays.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}


def compiled(function: Callable[P, R]) -> Callable[P, R]:
    """For a function that only compiled code calls."""
    return cast(
        Callable[P, R],
        njit(forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)(function),
    )


def entry_point(function: Callable[P, R]) -> Callable[P, R]:
    """For a function that Python calls. It lets other threads run, and its machine code is kept on disk."""
    dispatcher = njit(nogil=True, **_OPTIONS)(function)
    dispatcher._cache = cache_for(function)  # all that `cache=True` does is to set this
    return cast(Callable[P, R], dispatcher)
