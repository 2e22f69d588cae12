"""Reading a variable, and the checks that all addresses share."""

import os
import re
from typing import NamedTuple
from urllib.parse import SplitResult, urlsplit

from django.core.exceptions import ImproperlyConfigured

# An underscore is no part of a public name, but Docker resolves a service called my_redis.
_HOST = re.compile(r"([\w-]{1,63}\.)*[\w-]{1,63}\.?")


class Variable(NamedTuple):
    name: str
    advice: str

    def read(self) -> str:
        value = os.environ.get(self.name, "")
        try:
            value.encode()
        except UnicodeError:
            raise self.fault("it is not UTF-8 text") from None
        return value

    def fault(self, cause: str) -> ImproperlyConfigured:
        """Raise it `from None`: gunicorn prints the errors behind it, and those quote the value."""
        return ImproperlyConfigured(f"{self.name}: {cause}. {self.advice}")

    def split(self, url: str) -> SplitResult:
        try:
            parts = urlsplit(url)
            if parts.port != 0:
                return parts
        except ValueError:
            pass
        raise self.fault("its host or port cannot be read (a port is a number from 1 to 65535)")

    def check_host(self, host: str) -> None:
        is_ipv6 = ":" in host  # it stood in brackets, and splitting has checked it
        if not (is_ipv6 or _HOST.fullmatch(host)):
            raise self.fault("its host is neither a name nor an IP address")
