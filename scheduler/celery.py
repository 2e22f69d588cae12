"""The Celery app. A database row is the job; a message only wakes a worker."""

import logging
import os
import sqlite3
import time
from contextlib import closing, suppress

from celery import Celery
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "scheduler.settings")
logger = logging.getLogger(__name__)

PLAN_TASK = "scheduler.plan"
REST_SECONDS = 3  # how long a broker that has just failed is left alone

_resting_until = 0.0

app = Celery("fairslot", include=["scheduler.tasks"])
app.config_from_object("django.conf:settings", namespace="CELERY")
app.conf.update(
    broker_connection_max_retries=None,
    broker_connection_retry_on_startup=True,
    task_default_queue="fairslot",
    task_ignore_result=True,
    task_publish_retry=False,
    worker_enable_remote_control=False,
    worker_hijack_root_logger=False,
    worker_prefetch_multiplier=1,
)


def poll_briskly() -> None:
    """Look at the embedded broker ten times a second. Kombu refuses this as a transport option."""
    from kombu.transport.sqlalchemy import Transport

    Transport.polling_interval = 0.1


def wake_worker(schedule_id: int) -> bool:
    """Tell a worker about a queued run. However many runs a page queues, it waits for one failure at most."""
    global _resting_until
    if time.monotonic() < _resting_until:
        return False
    try:
        app.send_task(PLAN_TASK, args=[schedule_id])
    except Exception as error:  # each transport has errors of its own
        logger.warning("The broker did not take run %s: %s", schedule_id, error)
        _resting_until = time.monotonic() + REST_SECONDS
        return False
    return True


def drop_consumed_messages() -> None:
    """The embedded broker never deletes what it has delivered."""
    if settings.REDIS_URL or not settings.BROKER_FILE.exists():
        return
    # The table is missing until the first message, and a busy file can wait for the next round.
    with suppress(sqlite3.OperationalError), closing(sqlite3.connect(settings.BROKER_FILE)) as db, db:
        db.execute("DELETE FROM kombu_message WHERE NOT visible")
