import os
import sys
import threading
from argparse import SUPPRESS, ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings

from scheduler.celery import app, poll_briskly
from scheduler.management.base import StationCommand
from scheduler.workflows.operations import database


class Command(StationCommand):
    help = "Run a Celery worker, which plans one day at a time. Start more to plan more at once."
    creates_database = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--tethered", action="store_true", help=SUPPRESS)

    def handle(self, *args: Any, tethered: bool, **options: Any) -> None:
        if tethered:
            threading.Thread(target=_exit_once_closed, args=[_take_input()], daemon=True).start()
        else:
            self.tell(f"Using the {database.name()}")
        if not settings.REDIS_URL:
            poll_briskly()
        # The solo pool works on every system, and leaves no child behind when it is killed.
        quiet = ["--without-gossip", "--without-heartbeat", "--without-mingle"]
        app.worker_main(["--quiet", "worker", "--pool=solo", *quiet])


def _take_input() -> int:
    """Return the pipe that is standard input, and put the null device in its place.

    On Windows a compiled library inspects standard input as it loads, and hangs while a thread reads that.
    """
    pipe = os.dup(sys.stdin.fileno())
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), sys.stdin.fileno())
    return pipe


def _exit_once_closed(pipe: int) -> None:
    """`serve` holds the other end, which closes even if `serve` is killed outright."""
    os.read(pipe, 1)
    os._exit(0)
