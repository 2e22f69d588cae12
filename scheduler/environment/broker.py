"""The Redis server that REDIS_URL names."""

import inspect
import os
import re
from urllib.parse import SplitResult, parse_qsl, urlencode

from scheduler.environment.variables import Variable

URL = Variable(
    "REDIS_URL",
    "Write it like redis://:password@host:6379/0, and percent-encode any / ? # ; [ ] or % in the password.",
)

_NO_CHECK = ("none", "CERT_NONE")
_CERT_REQS = ("required", "CERT_REQUIRED", "optional", "CERT_OPTIONAL", *_NO_CHECK)
_FILE_OPTIONS = ("ssl_ca_certs", "ssl_certfile", "ssl_keyfile")


def redis_url() -> str:
    """Celery reads a semicolon as the start of another address to fall back on."""
    urls = URL.read().strip()
    return urls and ";".join(map(_checked, urls.split(";")))


def _checked(url: str) -> str:
    if not url.startswith(("redis://", "rediss://", "redis+socket://")):
        raise URL.fault("it must begin with redis://, rediss:// or redis+socket://")
    parts = URL.split(url)
    options = dict(parse_qsl(parts.query))
    if "@" in parts.fragment or (not parts.path and "@" in parts.query):
        raise URL.fault("its password seems to hold a ? or a #")
    if parts.scheme == "redis+socket":
        _check_socket(parts, options)
    else:
        _check_server(parts)
        _check_tls(options)
    if parts.scheme == "rediss":
        url = f"rediss://{parts.netloc}{parts.path}?{urlencode(_verifying(options))}"
    _check_options(url)
    return url


def _check_socket(parts: SplitResult, options: dict[str, str]) -> None:
    if not parts.path.strip("/"):
        raise URL.fault("it names no socket")
    _check_database_number(options.get("virtual_host", ""))


def _check_server(parts: SplitResult) -> None:
    if parts.hostname:
        URL.check_host(parts.hostname)
    _check_database_number(parts.path)


def _check_database_number(text: str) -> None:
    if not re.fullmatch("/{0,2}[0-9]{0,9}", text):
        raise URL.fault("its database must be a number")


def _check_tls(options: dict[str, str]) -> None:
    if options.get("ssl_cert_reqs", "required") not in _CERT_REQS:
        raise URL.fault("ssl_cert_reqs must be required, optional or none")
    for name in _FILE_OPTIONS:
        if name in options and not os.access(options[name], os.R_OK):
            raise URL.fault(f"the file that {name} names cannot be read")


def _verifying(options: dict[str, str]) -> dict[str, str]:
    """Left to itself, Celery accepts any certificate."""
    if options.get("ssl_cert_reqs") in _NO_CHECK:
        return options
    return {"ssl_cert_reqs": "required", "ssl_check_hostname": "true"} | options


def _check_options(url: str) -> None:
    from kombu import Connection
    from redis import SSLConnection

    try:
        tls = Connection(url).ssl  # this reads the address, and does not connect
    except (ImportError, TypeError, ValueError):
        raise URL.fault("Celery cannot use an option after its ?") from None
    if isinstance(tls, dict) and tls.keys() - inspect.signature(SSLConnection).parameters.keys():
        raise URL.fault("Redis does not know one of its ssl_ options")
