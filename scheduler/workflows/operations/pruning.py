"""Deleting what nobody will need again. Whatever was approved stays for good."""

from datetime import timedelta

from django.utils import timezone

from scheduler.models import Schedule, Status

KEPT = timedelta(days=90)
AT_A_TIME = 10  # a schedule takes its slots with it, and other writers wait meanwhile


def prune_schedules() -> None:
    """Delete some of the discarded and failed versions, once they and their day are long past."""
    limit = timezone.now() - KEPT
    unused = Schedule.objects.having([Status.DISCARDED, Status.FAILED])
    old = unused.filter(date__lt=limit.date(), created_at__lt=limit).values_list("pk", flat=True)
    if chosen := list(old[:AT_A_TIME]):
        Schedule.objects.filter(pk__in=chosen).only("pk").delete()
