"""Sending plain-text e-mail. Whatever goes wrong is a refusal that names the cause."""

import smtplib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress

from django.conf import global_settings, settings
from django.core.mail import get_connection, send_mail
from django.core.mail.backends import smtp
from django.core.mail.backends.base import BaseEmailBackend
from django.template.loader import render_to_string

from scheduler import display_style
from scheduler.errors import Refused
from scheduler.models import Station

_START_MAIL_INPUT = 354


def is_configured() -> bool:
    return bool(settings.EMAIL_HOST)


def check_server() -> None:
    with _failure_as_refusal(), _connected():
        pass


def send(
    to: Sequence[str],
    subject: str,
    template: str,
    context: Mapping[str, object],
    timeout: float | None = None,
) -> None:
    """`timeout` is the wait for each of the server's replies. The default is short, to suit a page."""
    # A name in the subject must neither end the header nor be read as an encoded word.
    subject = " ".join(subject.split()).replace("=?", "= ?")
    with display_style.following(Station.habits):
        body = render_to_string(f"mail/{template}.txt", context).strip()
        body += f"\n\n{name}" if (name := display_style.current().name) else ""
    with _failure_as_refusal(), _connected(timeout) as connection:
        send_mail(subject, f"{body}\n", None, list(to), connection=connection)


@contextmanager
def _connected(timeout: float | None = None) -> Iterator[BaseEmailBackend]:
    is_smtp = settings.EMAIL_BACKEND == global_settings.EMAIL_BACKEND
    connection = get_connection("scheduler.workflows.mail.EmailBackend" if is_smtp else None, timeout=timeout)
    try:
        connection.open()
        yield connection
    finally:
        with suppress(OSError):  # a botched goodbye does not undo a delivery
            connection.close()


@contextmanager
def _failure_as_refusal() -> Iterator[None]:
    if not is_configured():
        raise Refused("This station has no mail server.")
    try:
        yield
    except smtplib.SMTPAuthenticationError as error:
        raise Refused("The mail server did not accept the station's user name and password.") from error
    except (smtplib.SMTPRecipientsRefused, ValueError) as error:
        raise Refused("Mail cannot be delivered to this address.") from error
    except smtplib.SMTPResponseException as error:
        raise Refused(f"The mail server refused the message, with code {error.smtp_code}.") from error
    except OSError as error:
        cause = str(error.strerror or error).rstrip(".")
        raise Refused(f"The mail server could not be reached ({cause}).") from error


class Unconfirmed(Refused):
    """The server was handed the whole message, and did not say whether it took it."""


class Unanswered(Unconfirmed):
    """The server stayed on the line, so it is probably slow and delivers the message."""


class _Client(smtplib.SMTP):
    _last_code = 0

    def getreply(self) -> tuple[int, bytes]:
        after_message, self._last_code = self._last_code == _START_MAIL_INPUT, 0
        try:
            self._last_code, text = super().getreply()
        except smtplib.SMTPServerDisconnected as error:
            if not after_message:
                raise
            if isinstance(error.__context__, TimeoutError):
                raise Unanswered(
                    "The mail server was given the message, but did not answer in time."
                ) from error
            raise Unconfirmed(
                "The mail server was given the message, but hung up without answering."
            ) from error
        return self._last_code, text


class _SecureClient(_Client, smtplib.SMTP_SSL):
    pass


class EmailBackend(smtp.EmailBackend):
    """Django's SMTP backend, able to tell a message that was not sent from one that may have been."""

    @property
    def connection_class(self) -> type[smtplib.SMTP]:
        return _SecureClient if self.use_ssl else _Client
