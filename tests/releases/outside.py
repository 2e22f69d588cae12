"""Fairslot from outside, through commands and HTTP alone, at a chosen moment."""

import json
import subprocess
import sys
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path

from aiosmtpd.controller import Controller

from tests.inbox import Inbox
from tests.programs import ROOT, Installation, free_port
from tests.services.forms import PASSWORD, Visitor

OPERATOR = "operator@example.org"
SENDER = "Harbour Radio <traffic@example.org>"


class Site(Installation):
    """An installation whose clock starts at `now`. One process runs its commands and serves its pages."""

    def __init__(self, folder, now, checkout=ROOT, **settings):
        folder.mkdir(exist_ok=True)
        super().__init__(folder)
        self.program = [sys.executable, str(Path(__file__).with_name("launcher.py")), str(checkout)]
        shift = datetime.fromisoformat(now) - datetime.now(UTC)
        self.env |= {
            "TEST_CLOCK_SHIFT": str(shift.total_seconds()),
            "PYTHONPATH": str(checkout),
            "FAIRSLOT_URL": "http://airtime.example.org",
            "FAIRSLOT_SECRET_KEY": "the key of a station that exists only in tests",
            **settings,
        }
        self.serving = False
        self.shell = subprocess.Popen(
            self.program, env=self.env, cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.stop()
        self.shell.kill()
        self.shell.communicate()

    def attempt(self, *args):
        print(json.dumps(list(map(str, args))), file=self.shell.stdin, flush=True)
        status, out, err = json.loads(self.shell.stdout.readline())
        return subprocess.CompletedProcess(
            args, status, out, err + (status if isinstance(status, str) else "")
        )

    def visit(self, path="/"):
        if not self.serving:
            self.run("wsgi", self.port)
            self.serving = True
        return Visitor(self.url + path)

    def sign_in(self, email=OPERATOR):
        visitor = self.visit()
        visitor.press("Sign in", username=email, password=PASSWORD)
        assert "/sign-in/" not in visitor.url, visitor.words
        return visitor

    def post(self, visitor, path, files=None, **fields):
        fields["csrfmiddlewaretoken"] = visitor.session.cookies["csrftoken"]
        response = visitor.session.post(self.url + path, fields, files=files)
        assert response.status_code == 200, f"{path} answered {response.status_code}"
        return response


@contextmanager
def mail_server():
    """Gives the settings for a mail server of our own, and the messages that it receives."""
    server = Controller(inbox := Inbox(), hostname="127.0.0.1", port=free_port())
    server.start()
    try:
        yield {"FAIRSLOT_SMTP_URL": f"smtp://127.0.0.1:{server.port}", "FAIRSLOT_MAIL_FROM": SENDER}, inbox
    finally:
        server.stop()
