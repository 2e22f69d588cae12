"""What the settings read from the environment and the data folder."""

import os
import re
import secrets
import tempfile
from contextlib import suppress
from email.utils import parseaddr
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote, urlsplit

import dj_database_url
from django.core.exceptions import ImproperlyConfigured
from platformdirs import user_data_path

_SMTP_PORTS = {"smtp": 25, "smtp+tls": 587, "smtps": 465}


def data_folder() -> Path:
    folder = Path(os.environ.get("FAIRSLOT_DATA") or user_data_path("fairslot", appauthor=False))
    folder = folder.expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(f"FAIRSLOT_DATA: cannot use {folder}: {error.strerror}.") from error
    return folder


def secret_key(folder: Path) -> str:
    """The configured key, or else one that is made once and kept in the data folder."""
    if key := os.environ.get("FAIRSLOT_SECRET_KEY"):
        return key
    path = folder / "secret-key"
    if not path.exists():
        # A link appears whole or not at all, so processes that start together agree on one key.
        with tempfile.NamedTemporaryFile("w", dir=folder) as new, suppress(FileExistsError):
            new.write(secrets.token_urlsafe(50))
            new.flush()
            os.link(new.name, path)
    return path.read_text().strip()


def public_url() -> str:
    url = os.environ.get("FAIRSLOT_URL", "").strip().rstrip("/")
    if url and not re.fullmatch(r"https?://[\w.-]+(:\d{1,5})?", url):
        raise ImproperlyConfigured("FAIRSLOT_URL: write it like https://airtime.example.org, with no path.")
    return url.lower()


def database(folder: Path) -> dict[str, Any]:
    if not (url := os.environ.get("DATABASE_URL")):
        return {"ENGINE": "django.db.backends.sqlite3", "NAME": folder / "fairslot.sqlite3"}
    with suppress(ValueError):
        found = dict(dj_database_url.parse(url))
        if str(found["ENGINE"]).endswith(("postgresql", "sqlite3")):
            return found
    raise ImproperlyConfigured(
        "DATABASE_URL: write it like postgres://user:password@host:5432/name, percent-encoding the password."
    )


def redis_url() -> str:
    url = os.environ.get("REDIS_URL", "").strip()
    if url and not url.startswith(("redis://", "rediss://", "redis+socket://")):
        raise ImproperlyConfigured("REDIS_URL: write it like redis://host:6379/0.")
    return url


class MailServer(NamedTuple):
    scheme: str = ""
    host: str = ""
    port: int = 0
    user: str = ""
    password: str = ""
    sender: str = ""


def mail_server() -> MailServer:
    """The configured server, or one without a host. No error repeats the URL: it may hold a password."""
    url = os.environ.get("FAIRSLOT_SMTP_URL", "").strip()
    if not url:
        return MailServer()
    try:
        parts = urlsplit(url)
        port = parts.port
    except ValueError:
        raise _bad_smtp_url("its host or port cannot be read") from None
    if parts.scheme not in _SMTP_PORTS:
        raise _bad_smtp_url("it must begin with smtp://, smtp+tls:// or smtps://")
    if not parts.hostname:
        raise _bad_smtp_url("it names no host")
    if parts.path.strip("/") or parts.query or parts.fragment:
        raise _bad_smtp_url("nothing may follow the host and port")
    user, password = unquote(parts.username or ""), unquote(parts.password or "")
    if bool(user) != bool(password) or not (user + password).isascii():
        raise _bad_smtp_url("a user and a password go together, both in ASCII")
    port = port or _SMTP_PORTS[parts.scheme]
    return MailServer(parts.scheme, parts.hostname, port, user, password, _sender())


def _bad_smtp_url(cause: str) -> ImproperlyConfigured:
    return ImproperlyConfigured(
        f"FAIRSLOT_SMTP_URL: {cause}. Write it like smtp+tls://user:password@mail.example.org:587, "
        "and percent-encode any / ? # or % in the password."
    )


def _sender() -> str:
    sender = os.environ.get("FAIRSLOT_MAIL_FROM", "").strip()
    mailbox, _, domain = parseaddr(sender)[1].rpartition("@")
    if not (mailbox and domain and sender.isprintable()):
        raise ImproperlyConfigured(
            "FAIRSLOT_MAIL_FROM: give the address that mail comes from, like Radio <traffic@example.org>."
        )
    return sender
