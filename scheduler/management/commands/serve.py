import logging
import signal
import subprocess
import sys
from argparse import ArgumentParser
from contextlib import closing, suppress
from typing import Any

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from waitress.server import create_server

from scheduler import links
from scheduler.errors import Refused
from scheduler.management.base import StationCommand
from scheduler.workflows.operations import database, health, periodic_jobs, sample_station
from scheduler.workflows.operations.sample_station.station import ADVERTISER, OPERATOR
from scheduler.workflows.people import accounts
from scheduler.workflows.timer import repeating

logger = logging.getLogger(__name__)


class Command(StationCommand):
    help = "Run the web server and a worker on 127.0.0.1, until Ctrl-C."
    creates_database = True

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> Any:
        # The entry point has to recognise --demo, in full, to keep the sample apart from real data.
        return super().create_parser(prog_name, subcommand, allow_abbrev=False, **kwargs)

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--demo", action="store_true", help="serve a sample station, apart from real data"
        )
        parser.add_argument("--port", type=int, default=8000, metavar="N", help="8000 by default")

    def execute(self, *args: Any, **options: Any) -> Any:
        if options["demo"] and database.file_is_missing():
            database.create_tables(database.known_migrations())
        return super().execute(*args, **options)

    def handle(self, *args: Any, demo: bool, port: int, **options: Any) -> None:
        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, signal.default_int_handler)
        if not 1 <= port <= 65535:
            raise Refused("--port takes a number from 1 to 65535.")
        try:
            server = create_server(
                get_wsgi_application(),
                host="127.0.0.1",
                port=port,
                threads=8,
                clear_untrusted_proxy_headers=False,  # Fairslot decides whom to believe, as under gunicorn
            )
        except OSError as error:
            raise Refused(
                f"Cannot listen on port {port}: {error.strerror}. Choose another with --port."
            ) from error
        links.remember_address(f"http://127.0.0.1:{port}")

        with suppress(KeyboardInterrupt):
            ways_in = self._make_sample() if demo else _first_sign_in()
            with closing(_Worker()) as worker, repeating(worker.keep_alive, 1), periodic_jobs.periodic_jobs():
                self.stdout.write(
                    "\n".join([f"Fairslot is at {links.absolute('/')}", *ways_in, "Ctrl-C stops it."])
                )
                self.stdout.flush()
                server.run()

    def _make_sample(self) -> list[str]:
        """Returns how to sign in. The periodic jobs must wait, or they would close its past days too soon."""
        self.tell("Planning four weeks of a sample station.")
        command = [sys.executable, "-m", sample_station.__name__]
        done = subprocess.run(command, cwd=settings.PACKAGE.parent, stdout=subprocess.PIPE, text=True)
        if done.returncode:
            raise Refused("The sample station could not be made.")
        password = done.stdout.strip()
        return [
            f"  Operator:    {OPERATOR}  password: {password}",
            f"  Advertiser:  {ADVERTISER}  password: {password}",
            "This is a sample station. It is thrown away when you stop.",
        ]


def _first_sign_in() -> list[str]:
    lines = [f"Data is kept in {settings.DATA_FOLDER}"]
    if path := accounts.invite_first_operator():
        lines.append(f"To sign in as operator, make your account at {links.absolute(path)}")
    return lines


class _Worker:
    """The worker, in a process of its own so that planning never slows a page."""

    def __init__(self) -> None:
        health.expect_worker()
        self._start()

    def _start(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-m", "scheduler", "worker", "--tethered"],
            cwd=settings.PACKAGE.parent,
            stdin=subprocess.PIPE,
        )

    def keep_alive(self) -> None:
        if (status := self._process.poll()) is not None:
            logger.warning("The worker ended with status %s; starting another.", status)
            self.close()
            self._start()

    def close(self) -> None:
        self._process.communicate()  # closes its standard input, on which it exits
