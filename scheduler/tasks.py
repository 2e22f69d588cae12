"""What a Celery worker does."""

from contextlib import ExitStack

from celery.signals import worker_ready, worker_shutdown

from scheduler.celery import PLAN_TASK, app
from scheduler.workflows.operations import periodic_jobs
from scheduler.workflows.planning import runs

_duty = ExitStack()


@app.task(name=PLAN_TASK)
def plan(schedule_id: int) -> None:
    runs.run(schedule_id, wake_next=True)


@worker_ready.connect
def start_duty(**_: object) -> None:
    _duty.enter_context(periodic_jobs.on_duty())


@worker_shutdown.connect
def end_duty(**_: object) -> None:
    _duty.close()
