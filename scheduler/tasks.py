"""What a Celery worker does."""

from contextlib import ExitStack

from celery.signals import worker_ready, worker_shutdown

from scheduler.celery import PLAN_TASK, app
from scheduler.workflows import runs, upkeep

_duty = ExitStack()


@app.task(name=PLAN_TASK)
def plan(schedule_id: int) -> None:
    runs.run(schedule_id, wake_next=True)


@worker_ready.connect
def start_duty(**_: object) -> None:
    _duty.enter_context(upkeep.on_duty())


@worker_shutdown.connect
def end_duty(**_: object) -> None:
    _duty.close()
