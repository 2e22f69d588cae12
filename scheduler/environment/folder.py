"""The playout folder, and the data folder with the secret key and, if need be, the engine's compiled code."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path, user_data_path

from scheduler.environment.variables import Variable

DATA = Variable("FAIRSLOT_DATA", "Name a folder that belongs, with its files, to the user who runs Fairslot.")
PLAYOUT = Variable("FAIRSLOT_PLAYOUT", "Name the folder that the playout system reads.")
KEY = Variable(
    "FAIRSLOT_SECRET_KEY", "Set it to a long random text, or mend the file secret-key in the data folder."
)


def data_folder() -> Path:
    named = Path(os.environ.get(DATA.name) or user_data_path("fairslot", appauthor=False))
    try:
        folder = named.expanduser().resolve()
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise DATA.fault(f"cannot use {named}: {error.strerror}") from None
    except RuntimeError:  # an unknown ~user, or links that form a loop
        raise DATA.fault(f"cannot find {named}") from None
    return folder


def playout_folder() -> Path | None:
    """It need not exist yet: a drive that is away must not keep the station from starting."""
    named = PLAYOUT.read()
    try:
        return Path(named).expanduser().absolute() if named else None
    except RuntimeError:
        raise PLAYOUT.fault(f"cannot find {named}") from None


def writable(file: Path, variable: Variable = DATA) -> Path:
    """Asked only of files in use: with PostgreSQL, Redis and a given key, the folder may be read-only."""
    if not os.access(file.parent, os.W_OK | os.X_OK):
        raise variable.fault(f"cannot write in {file.parent}")
    if file.exists() and not os.access(file, os.R_OK | os.W_OK):
        raise variable.fault(f"cannot write to {file}")
    return file


def secret_key(folder: Path) -> str:
    """The configured key, or else one that is made once and kept in the data folder."""
    if key := KEY.read():
        return key
    path = folder / "secret-key"
    try:
        if not path.exists():
            _make_key(writable(path))
        key = path.read_text().strip()
    except OSError as error:
        raise KEY.fault(f"it is not set, and {path} cannot be used: {error.strerror}") from None
    except UnicodeError:
        key = ""
    if not key:
        raise KEY.fault(f"it is not set, and {path} holds no key (delete it to have a new one made)")
    return key


def _make_key(path: Path) -> None:
    """A link appears whole or not at all, so processes that start together agree on one key."""
    with tempfile.NamedTemporaryFile("w", dir=path.parent) as new, suppress(FileExistsError):
        new.write(secrets.token_urlsafe(50))
        new.flush()
        os.link(new.name, path)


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
