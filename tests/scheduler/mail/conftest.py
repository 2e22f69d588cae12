import select

import pytest
from aiosmtpd.controller import Controller

from scheduler.workflows import mail
from tests.inbox import Inbox
from tests.programs import free_port


@pytest.fixture
def server_down(settings):
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    settings.DEFAULT_FROM_EMAIL = "Radio <traffic@example.org>"
    settings.PUBLIC_URL = "https://ads.example.org"


@pytest.fixture
def inbox(settings, server_down):
    server = Controller(received := Inbox(), hostname="127.0.0.1", port=settings.EMAIL_PORT)
    server.start()
    yield received
    received.released.set()
    server.stop()


@pytest.fixture
def patience_runs_out(inbox, monkeypatch):
    """The wait for a reply ends once the server is held, however long the sender meant to wait."""
    getreply = mail._Client.getreply

    def impatient(client):
        while inbox.held_at and not select.select([client.sock], [], [], 0.01)[0]:
            if inbox.reached.is_set():
                client.sock.settimeout(0.001)
                break
        return getreply(client)

    def after_greeting(client, *args, **options):
        monkeypatch.setattr(client, "getreply", lambda: impatient(client))
        return mail_from(client, *args, **options)

    mail_from = mail._Client.mail
    monkeypatch.setattr(mail._Client, "mail", after_greeting)
