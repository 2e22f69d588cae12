from datetime import timedelta

from django.db import models
from django.utils import timezone

# Whatever has been silent for this long, a worker or one of its runs, is taken for dead.
SILENCE = timedelta(seconds=20)


class WorkerQuerySet(models.QuerySet["Worker"]):
    def alive(self) -> "WorkerQuerySet":
        return self.filter(seen_at__gt=timezone.now() - SILENCE)


class Worker(models.Model):
    """A worker process that reports in."""

    name = models.CharField(max_length=300, primary_key=True)
    seen_at = models.DateTimeField()

    objects = WorkerQuerySet.as_manager()

    def __str__(self) -> str:
        return self.name
