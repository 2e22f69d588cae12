"""Django's SMTP backend, able to tell a message that was not sent from one that may have been."""

import smtplib

from django.core.mail.backends import smtp

from scheduler.errors import Refused

_START_MAIL_INPUT = 354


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
    @property
    def connection_class(self) -> type[smtplib.SMTP]:
        return _SecureClient if self.use_ssl else _Client
