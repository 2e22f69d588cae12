"""What a Celery worker does."""

import gc
import logging
import os
from contextlib import ExitStack
from threading import Thread

from celery.signals import worker_ready, worker_shutdown
from celery.worker.state import maybe_shutdown

from allocation.warming import warm_up
from scheduler import display_style
from scheduler.celery import PLAN_TASK, app
from scheduler.models import Station
from scheduler.workflows.operations import periodic_jobs
from scheduler.workflows.planning import runs

logger = logging.getLogger(__name__)


def _try_to_warm_up() -> None:
    try:
        warm_up()
        gc.freeze()  # or every full collection would go through all of the compiler's objects
    except Exception:
        logger.exception("The planner could not be prepared. The worker will try again when a day needs it.")


_duty = ExitStack()
_warming = Thread(target=_try_to_warm_up, daemon=True)


@app.task(name=PLAN_TASK)
def plan(schedule_id: int) -> None:
    with display_style.following(Station.habits):  # for the note on a run that fails
        runs.run(schedule_id, wake_next=True)


@worker_ready.connect
def start_duty(**_: object) -> None:
    """Report in, then warm up before taking a run. Compiling cannot be interrupted, so it has a thread."""
    _duty.enter_context(periodic_jobs.on_duty())
    _warming.start()
    while _warming.is_alive():
        maybe_shutdown()
        _warming.join(0.1)


@worker_shutdown.connect
def end_duty(**_: object) -> None:
    _duty.close()
    if _warming.is_alive():
        os._exit(0)  # an orderly exit would take the compiler apart while that thread is using it
