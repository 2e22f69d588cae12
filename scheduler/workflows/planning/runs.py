"""Carrying out a queued run, exactly once, whatever happens to the broker or the worker.

A worker claims the row with one conditional UPDATE, computes outside any transaction, and writes the
draft in one if its claim still stands. The sweep queues again whatever has gone silent.
"""

import logging
from collections.abc import Iterable
from dataclasses import dataclass
from uuid import UUID

from django.db import InterfaceError, OperationalError, connection, transaction
from django.db.models import QuerySet
from django.utils import timezone

from allocation import InvalidProblem, allocate
from scheduler.celery import wake_worker
from scheduler.errors import Refused
from scheduler.models import Effort, Schedule, Status, Worker
from scheduler.models.station import SILENCE
from scheduler.workflows.planning import needs
from scheduler.workflows.planning.drafts import build_rows, write_draft
from scheduler.workflows.planning.engine_input import DayProblem, build_problem
from scheduler.workflows.planning.neighbouring_days import History
from scheduler.workflows.planning.week import days_to_replan
from scheduler.workflows.planning.week.day_quotas import quotas_for
from scheduler.workflows.planning.week.open_days import Week
from scheduler.workflows.sales import slot_limit
from scheduler.workflows.station.day_inputs import inputs_on
from scheduler.workflows.timer import repeating

logger = logging.getLogger(__name__)

MOST_ATTEMPTS = 3
HEARTBEAT_SECONDS = 1
STEPS_FOR: dict[str, float] = {Effort.QUICK: 0.25, Effort.NORMAL: 1, Effort.THOROUGH: 5}  # times the usual


def wake_batches(batches: Iterable[UUID]) -> None:
    """After the commit, start whichever day of each batch has its turn. If that fails, the sweep does it."""
    ready = Schedule.objects.ready().filter(batch__in=set(batches))
    transaction.on_commit(lambda: _wake(ready), robust=True)


def _wake(ready: QuerySet[Schedule]) -> None:
    """A queued run's heartbeat is its last message. One that the broker missed is due at the next sweep."""
    for schedule_id in list(ready.values_list("pk", flat=True)):
        now = timezone.now()
        sent_at = now if wake_worker(schedule_id) else now - SILENCE
        Schedule.objects.filter(pk=schedule_id, status=Status.QUEUED).update(heartbeat_at=sent_at)


def run(schedule_id: int, wake_next: bool = False) -> None:
    """Plan a queued schedule. Anything else, such as a task delivered twice, is left alone."""
    schedule = _claim(schedule_id)
    if schedule is None:
        return
    held = Schedule.objects.filter(pk=schedule.pk, status=Status.RUNNING, attempts=schedule.attempts)
    try:
        _plan(schedule, held)
    except (InvalidProblem, Refused) as error:
        held.update(status=Status.FAILED, note=str(error))
    except (OperationalError, InterfaceError):
        raise  # the database is away, which says nothing about the run: the sweep will retry it
    except Exception as error:
        logger.exception("Run %s failed", schedule_id)
        held.update(status=Status.FAILED, note=f"Planning stopped on an unexpected error: {error!r}")
    if wake_next:
        schedule.refresh_from_db(fields=["batch"])  # it may have joined a longer batch meanwhile
        wake_batches([schedule.batch])


def _claim(schedule_id: int) -> Schedule | None:
    waiting = Schedule.objects.filter(pk=schedule_id, status=Status.QUEUED)
    schedule = waiting.ready().select_related("channel").first()
    if schedule is None:
        return None
    schedule.attempts += 1
    won = waiting.filter(attempts=schedule.attempts - 1).update(
        status=Status.RUNNING, attempts=schedule.attempts, heartbeat_at=timezone.now()
    )
    return schedule if won else None


@dataclass
class _Heartbeat:
    """Writes progress to the row, and notices if the run was cancelled or given to another worker."""

    held: QuerySet[Schedule]
    per_cent: int = 0
    lost: bool = False

    def advance(self, share: float) -> None:
        self.per_cent = int(100 * share)

    def beat(self) -> None:
        self.lost = not self.held.update(heartbeat_at=timezone.now(), progress=self.per_cent)


def _plan(schedule: Schedule, held: QuerySet[Schedule]) -> None:
    heartbeat = _Heartbeat(held)
    with repeating(heartbeat.beat, HEARTBEAT_SECONDS):
        plain = _problem(schedule, held)
        slot_limit.check_day(plain.inputs)
        history = History(schedule, plain)
        day_problem = history.day_problem()
        result = allocate(
            day_problem.problem,
            method=schedule.method,
            seed=schedule.seed,
            effort=STEPS_FOR[schedule.effort],
            progress=heartbeat.advance,
            cancelled=lambda: heartbeat.lost,
        )
        slot_limit.check_result(result.slots)
        rows = build_rows(day_problem, result.slots, result.to_dict(), history.standings(result))
    if not connection.is_usable():
        connection.close()  # the database restarted during the search, whose result is still good
    with transaction.atomic():
        schedule.channel.lock()
        if held.update(heartbeat_at=timezone.now()):
            schedule.refresh_from_db(fields=["batch", "progress"])
            write_draft(schedule, rows)


def _problem(schedule: Schedule, held: QuerySet[Schedule]) -> DayProblem:
    """First note what the run is tried with, since that matters most if it fails."""
    channel, on = schedule.channel, schedule.date
    week = Week(channel, on) if channel.requests.active().numbered().exists() else None
    inputs = week.inputs[on] if week else inputs_on(channel, on)
    schedule.tried_with = needs.circumstances(channel, inputs, days_to_replan.demands(week))
    held.update(tried_with=schedule.tried_with)
    return build_problem(schedule, quotas_for(schedule, week) if week else {}, inputs)


def sweep(everything: bool = False) -> None:
    """Recover runs whose worker or message was lost. A worker that starts asks for `everything`."""
    now = timezone.now()
    silent = Schedule.objects.filter(status=Status.RUNNING, heartbeat_at__lt=now - SILENCE)
    silent.filter(attempts__gte=MOST_ATTEMPTS).update(
        status=Status.FAILED, note=f"The worker stopped {MOST_ATTEMPTS} times while planning this day."
    )
    silent.update(status=Status.QUEUED)

    if not Worker.objects.alive().exists():
        return  # messages would only pile up
    waiting = Schedule.objects.ready()
    _wake(waiting if everything else waiting.filter(heartbeat_at__lt=now - SILENCE))
