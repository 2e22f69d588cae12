"""Where the engine's compiled code is kept."""

import os
from pathlib import Path

from platformdirs import user_cache_path


def place_compiled_code(package: Path, data_folder: Path) -> None:
    """numba keeps it beside the source, or else in the user's cache. Failing both, offer the data folder."""
    usual = package / "__pycache__", user_cache_path("numba", appauthor=False)
    if not os.environ.get("NUMBA_CACHE_DIR") and not any(map(_can_write_in, usual)):
        os.environ["NUMBA_CACHE_DIR"] = str(data_folder / "compiled")


def _can_write_in(folder: Path) -> bool:
    """A folder that is missing will do, if it can be made."""
    folder = folder.absolute()
    nearest = next(path for path in (folder, *folder.parents) if os.access(path, os.F_OK))
    return os.access(nearest, os.W_OK | os.X_OK) and nearest.is_dir()
