import os
import sys
import threading
from argparse import SUPPRESS, ArgumentParser
from typing import Any

from django.conf import settings

from scheduler.celery import app, poll_briskly
from scheduler.management.base import StationCommand
from scheduler.workflows.operations import database


class Command(StationCommand):
    help = "Run a Celery worker, which plans one day at a time. Start more to plan more at once."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--tethered", action="store_true", help=SUPPRESS)

    def handle(self, *args: Any, tethered: bool, **options: Any) -> None:
        if tethered:
            threading.Thread(target=_exit_with_parent, daemon=True).start()
        else:
            self.tell(f"Using the {database.name()}")
        if not settings.REDIS_URL:
            poll_briskly()
        # The solo pool works on every system, and leaves no child behind when it is killed.
        quiet = ["--without-gossip", "--without-heartbeat", "--without-mingle"]
        app.worker_main(["--quiet", "worker", "--pool=solo", *quiet])


def _exit_with_parent() -> None:
    """`serve` holds our standard input open, so it closes even if `serve` is killed outright."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)
