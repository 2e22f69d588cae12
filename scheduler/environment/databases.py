"""SQLite in the data folder, or the database that DATABASE_URL names."""

import re
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import dj_database_url

from scheduler.environment.folder import writable
from scheduler.environment.variables import Variable

URL = Variable(
    "DATABASE_URL",
    "Write it like postgres://user:password@host:5432/name, and percent-encode any / ? # [ ] or % "
    "in the password.",
)
_DRIVER = URL._replace(advice="Install Fairslot with its production extra: pip install '.[production]'.")
_FILE = URL._replace(advice="Name a file in a folder that belongs to the user who runs Fairslot.")

_SQLITE = "django.db.backends.sqlite3"
# Django and psycopg take these for themselves. Every other option goes to PostgreSQL's own library.
_CLIENT_OPTIONS = {"assume_role", "isolation_level", "prepare_threshold", "server_side_binding"}


def database(folder: Path) -> dict[str, Any]:
    if not (url := URL.read().strip()):
        return {"ENGINE": _SQLITE, "NAME": writable(folder / "fairslot.sqlite3")}
    parts = URL.split(url)
    if parts.scheme not in ("postgres", "postgresql", "pgsql", "sqlite"):
        raise URL.fault("it must begin with postgres://")
    if "@" in parts.fragment or (parts.netloc and re.search("@.*/", parts.path)):
        raise URL.fault("its password seems to hold a / or a #")
    found: dict[str, Any] = dict(dj_database_url.parse(url))
    if found["ENGINE"] == _SQLITE:
        writable(Path(found["NAME"]), _FILE)
        return found
    _check_postgresql(found)
    return found | {"ENGINE": "scheduler.postgresql"}


def _check_postgresql(found: dict[str, Any]) -> None:
    options = found.get("OPTIONS", {})
    if not (found["NAME"] or "service" in options):
        raise URL.fault("it names no database")
    for host in found["HOST"].split(","):
        if host and not host.startswith(("/", "@")):  # without a host, or with a path, it is a socket
            URL.check_host(host)
    try:
        from psycopg import ProgrammingError
        from psycopg.conninfo import make_conninfo
    except ImportError:
        if find_spec("psycopg2"):  # the older driver, which Django falls back on
            return
        raise _DRIVER.fault("PostgreSQL's driver is not installed") from None
    try:
        make_conninfo(**{name: value for name, value in options.items() if name not in _CLIENT_OPTIONS})
    except ProgrammingError:
        raise URL.fault("PostgreSQL does not know an option after its ?") from None
