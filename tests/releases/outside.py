"""Fairslot from outside, through commands and HTTP alone, at a chosen moment."""

import hashlib
import json
import os
import subprocess
import sys
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from zipfile import ZipFile

import requests
from aiosmtpd.controller import Controller

from tests.inbox import Inbox
from tests.programs import ROOT, Installation, free_port
from tests.releases.stored import tables_in
from tests.services.forms import PASSWORD, Visitor

OPERATOR = "operator@example.org"
SENDER = "Harbour Radio <traffic@example.org>"

# No command or route says this except in words, which may change.
LIST_OUT_OF_DATE = """
from scheduler.models import Schedule
from scheduler.workflows.planning.out_of_date import why
print([s.pk for s in Schedule.objects.filter(status__in=["draft", "approved"]).order_by("pk") if why(s)])
"""


def shift_to(now):
    return str((datetime.fromisoformat(now) - datetime.now(UTC)).total_seconds())


def pipe():
    reading, writing = os.pipe()
    return os.fdopen(reading), os.fdopen(writing, "w")


class Site(Installation):
    """An installation whose clock starts at `now`. One process runs its commands and serves its pages."""

    def __init__(self, folder, now, checkout=ROOT, **settings):
        folder.mkdir(exist_ok=True)
        super().__init__(folder)
        self.program = [sys.executable, str(Path(__file__).with_name("launcher.py")), str(checkout)]
        self.env |= {
            "TEST_CLOCK_SHIFT": shift_to(now),
            "PYTHONPATH": str(checkout),
            "FAIRSLOT_URL": "http://airtime.example.org",
            "FAIRSLOT_SECRET_KEY": "the key of a station that exists only in tests",
            **settings,
        }
        self.serving, self.fork = False, checkout == ROOT
        (stdin, self.questions), (self.answers, stdout) = pipe(), pipe()
        with stdin, stdout:
            self.shell = self.launch(stdin=stdin, stdout=stdout)

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.stop()
        self.shell.kill()
        self.shell.wait()
        self.questions.close()
        self.answers.close()

    def attempt(self, *args):
        print(json.dumps(list(map(str, args))), file=self.questions, flush=True)
        status, out, err = json.loads(self.answers.readline())
        return subprocess.CompletedProcess(
            args, status, out, err + (status if isinstance(status, str) else "")
        )

    def move_clock(self, now):
        self.env["TEST_CLOCK_SHIFT"] = shift_to(now)
        self.run("clock", shift_to(now))

    def rows(self, table):
        self.run("backup", "now.backup")
        return tables_in(self.folder / "now.backup")[f"scheduler.{table}"]

    def out_of_date(self):
        """The ids of the drafts and approved days that need planning again."""
        return json.loads(self.run("shell", "--no-imports", "--command", LIST_OUT_OF_DATE))

    def playlists(self, channel, on):
        """Each file's name, with a playlist's text or the digest of audio."""
        self.run("export", "--channel", channel, "--date", on, "--format", "playlists", "--output", "day.zip")
        with ZipFile(self.folder / "day.zip") as archive:
            files = {name: archive.read(name) for name in archive.namelist()}
        return {
            name: content.decode() if name.endswith(".m3u") else hashlib.sha256(content).hexdigest()
            for name, content in files.items()
        }

    def log_of(self, channel, on):
        """A playout log in which every spot of a day aired on time."""
        spots = self.table("export", "--channel", channel, "--date", on, "--format", "statement")
        lines = (f"{spot['planned']},{spot['advertisement'] or spot['advertiser']}\n" for spot in spots)
        return "time,title\n" + "".join(lines)

    def address(self, path):
        if not self.serving:
            self.run("wsgi", self.port)
            self.serving = True
        return self.url + path

    def call(self, token, method, path, **options):
        with requests.Session() as session:
            session.trust_env = False
            session.headers["Authorization"] = f"Bearer {token}"
            return session.request(method, self.address(f"/api/v1/{path}"), **options)

    def read(self, token, method, path, **options):
        answer = self.call(token, method, path, **options)
        assert answer.ok, answer.text
        return answer.json()

    def visit(self, path="/"):
        return Visitor(self.address(path))

    def press(self, visitor, path, button, **fields):
        visitor.open(self.url + path)
        visitor.press(button, **fields)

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
