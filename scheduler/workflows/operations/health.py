"""Whether the parts that planning needs are there."""

import logging
import time
from collections.abc import Callable

from kombu import Queue

from scheduler.celery import app
from scheduler.models import Worker

logger = logging.getLogger(__name__)

STARTING_SECONDS = 60
_worker_due = 0.0  # by `time.monotonic`


def expect_worker() -> None:
    """A worker that starts with the web server takes longer than that to report in."""
    global _worker_due
    _worker_due = time.monotonic() + STARTING_SECONDS


def is_worker_missing() -> bool:
    return time.monotonic() >= _worker_due and not PARTS["worker"]()


def _database() -> bool:
    Worker.objects.exists()  # raises if the database is away or has not been migrated
    return True


def _broker() -> bool:
    with app.connection_for_write() as connection:
        connection.ensure_connection(max_retries=0)
        Queue(app.conf.task_default_queue).queue_declare(channel=connection.default_channel)
    return True


PARTS: dict[str, Callable[[], bool]] = {
    "database": _database,
    "broker": _broker,
    "worker": lambda: Worker.objects.alive().exists(),
}


def is_well(part: str) -> bool:
    try:
        return PARTS[part]()
    except Exception as error:  # each driver has errors of its own
        logger.warning("The health check of the %s failed: %s", part, error)
        return False
