"""Whole addresses, for where there is no web request to take the host from."""

from django.conf import settings

from scheduler.environment.folder import writable

_SERVED_AT = "served-at"


def remember_address(address: str) -> None:
    """Note where `serve` listens, so that other commands print links that work."""
    writable(settings.DATA_FOLDER / _SERVED_AT).write_text(address)


def absolute(path: str) -> str:
    if settings.PUBLIC_URL:
        return f"{settings.PUBLIC_URL}{path}"
    noted = settings.DATA_FOLDER / _SERVED_AT
    return f"{noted.read_text() if noted.exists() else 'http://127.0.0.1:8000'}{path}"
