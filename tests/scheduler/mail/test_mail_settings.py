"""The variables that name the mail server."""

import pytest
from django.core.exceptions import ImproperlyConfigured

from scheduler.environment.mail import MailServer, mail_server


@pytest.mark.parametrize(
    ("url", "server"),
    [
        ("smtp://example.org", ("smtp", "example.org", 25, "", "")),
        ("smtp+tls://a@b:c%2Fd@example.org/", ("smtp+tls", "example.org", 587, "a@b", "c/d")),
        ("smtps://[::1]:2465", ("smtps", "::1", 2465, "", "")),
    ],
)
def test_the_server_is_read_from_a_url(monkeypatch, url, server):
    monkeypatch.setenv("FAIRSLOT_SMTP_URL", url)
    monkeypatch.setenv("FAIRSLOT_MAIL_FROM", "traffic@example.org")
    assert mail_server() == MailServer(*server, "traffic@example.org")


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("example.org", "must begin with"),
        ("smtp://", "names no host"),
        ("smtp://me:secret/x@example.org", "cannot be read"),
        ("smtp://me:secret@example.org?tls=1", "nothing may follow"),
        ("smtp://me@example.org", "both a user and a password"),
        ("smtp://example.org", "FAIRSLOT_MAIL_FROM"),
    ],
)
def test_a_malformed_setting_is_named_without_its_password(monkeypatch, url, cause):
    monkeypatch.setenv("FAIRSLOT_SMTP_URL", url)
    monkeypatch.delenv("FAIRSLOT_MAIL_FROM", raising=False)
    with pytest.raises(ImproperlyConfigured, match=cause) as error:
        mail_server()
    assert "secret" not in str(error.value)
