import signal
import threading
from typing import Any

from scheduler.management.base import StationCommand
from scheduler.workflows.operations import database, periodic_jobs


class Command(StationCommand):
    help = (
        "Run the periodic jobs: restart planning that was interrupted, plan and approve days as channels "
        "ask, keep up the playout folder, and e-mail advertisers about changed slots. "
        "`serve` already runs them."
    )
    creates_database = True

    def handle(self, *args: Any, **options: Any) -> None:
        self.tell(f"Using the {database.name()}")
        stopped = threading.Event()
        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, lambda *_: stopped.set())
        with periodic_jobs.periodic_jobs():
            self.stdout.write("The periodic jobs are running.")
            self.stdout.flush()
            stopped.wait()
