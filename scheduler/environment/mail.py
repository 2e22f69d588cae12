"""The mail server, and the address that mail comes from."""

from contextlib import suppress
from email.errors import MessageError
from email.utils import parseaddr
from typing import NamedTuple
from urllib.parse import unquote

from django.core.mail.message import sanitize_address

from scheduler.environment.variables import Variable

URL = Variable(
    "FAIRSLOT_SMTP_URL",
    "Write it like smtp+tls://user:password@mail.example.org:587, and percent-encode any / ? # [ ] or % "
    "in the password.",
)
SENDER = Variable(
    "FAIRSLOT_MAIL_FROM",
    "Write it like Radio <traffic@example.org>, with double quotes around a name that holds a comma.",
)

_PORTS = {"smtp": 25, "smtp+tls": 587, "smtps": 465}


class MailServer(NamedTuple):
    scheme: str = ""
    host: str = ""
    port: int = 0
    user: str = ""
    password: str = ""
    sender: str = ""


def mail_server() -> MailServer:
    """The configured server, or one without a host."""
    if not (url := URL.read().strip()):
        return MailServer()
    parts = URL.split(url)
    if parts.scheme not in _PORTS:
        raise URL.fault("it must begin with smtp://, smtp+tls:// or smtps://")
    if not parts.hostname:
        raise URL.fault("it names no host")
    URL.check_host(parts.hostname)
    if parts.path.strip("/") or parts.query or parts.fragment:
        raise URL.fault("nothing may follow the host and port")
    user, password = unquote(parts.username or ""), unquote(parts.password or "")
    if bool(user) != bool(password) or not (user + password).isascii():
        raise URL.fault(
            "it must have both a user and a password or neither, and only ASCII characters in them"
        )
    port = parts.port or _PORTS[parts.scheme]
    return MailServer(parts.scheme, parts.hostname, port, user, password, _sender())


def _sender() -> str:
    sender = SENDER.read().strip()
    mailbox, _, domain = parseaddr(sender)[1].rpartition("@")
    if mailbox and domain and sender.isprintable():
        with suppress(MessageError, ValueError):
            sanitize_address(sender, "utf-8")  # as Django will, for every message
            return sender
    raise SENDER.fault("it must be a single e-mail address")
