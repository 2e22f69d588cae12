"""The jobs that run without anyone asking."""

import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta

from django.contrib.sessions.models import Session
from django.db import OperationalError
from django.utils import timezone

from scheduler.celery import drop_consumed_messages
from scheduler.clock import ONE_DAY
from scheduler.models import Channel, Schedule, Status, Upload, Worker
from scheduler.workflows.ledger import posting
from scheduler.workflows.people import account_links, throttle
from scheduler.workflows.planning import queueing, runs
from scheduler.workflows.playout import folder_job
from scheduler.workflows.publishing import notices
from scheduler.workflows.review import autopilot, reminders
from scheduler.workflows.timer import repeating

ROUND_SECONDS = 5

UNUSED_KEPT = timedelta(days=90)
PRUNED_AT_A_TIME = 10  # a schedule takes its slots with it, and other writers wait meanwhile


def one_round() -> None:
    runs.sweep()
    for channel in Channel.objects.all():
        posting.close(channel)
    queueing.plan_closed_days()
    drop_consumed_messages()
    throttle.forget_old_attempts()
    account_links.forget_dead_links()
    prune_schedules()
    Session.objects.filter(expire_date__lt=timezone.now()).delete()
    Upload.objects.filter(created_at__lt=timezone.now() - ONE_DAY, dropped=None).only("pk").delete()
    Worker.objects.filter(seen_at__lt=timezone.now() - ONE_DAY).delete()


@contextmanager
def periodic_jobs() -> Iterator[None]:
    """Keep the jobs going until the block ends. Whatever may hang has a thread of its own."""
    with (
        repeating(one_round, ROUND_SECONDS),
        repeating(autopilot.Pilot().one_round, autopilot.ROUND_SECONDS),
        repeating(folder_job.Keeper().one_round, folder_job.ROUND_SECONDS),
        repeating(notices.send_due, notices.ROUND_SECONDS),
        repeating(reminders.send_due, reminders.ROUND_SECONDS),
    ):
        yield


@contextmanager
def on_duty() -> Iterator[None]:
    """Report this process as a live worker until the block ends."""
    name = f"{os.getpid()}@{socket.gethostname()}"

    def report() -> None:
        Worker(name=name, seen_at=timezone.now()).save()

    with suppress(OperationalError):  # the database is away: later rounds make up for both
        report()
        runs.sweep(everything=True)
    with repeating(report, ROUND_SECONDS):
        yield
    Worker.objects.filter(name=name).delete()


def prune_schedules() -> None:
    """Delete some of the discarded and failed versions, once they and their day are long past.

    Whatever was approved stays for good.
    """
    limit = timezone.now() - UNUSED_KEPT
    unused = Schedule.objects.having([Status.DISCARDED, Status.FAILED])
    old = unused.filter(date__lt=limit.date(), created_at__lt=limit).values_list("pk", flat=True)
    if chosen := list(old[:PRUNED_AT_A_TIME]):
        Schedule.objects.filter(pk__in=chosen).only("pk").delete()
