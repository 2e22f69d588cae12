"""What the pages know of the playout folder, which only the periodic jobs can see."""

import datetime as dt
import re
from contextlib import suppress

from django.db import models
from django.urls import reverse
from django.utils import timezone

from scheduler.models.channels import Channel
from scheduler.models.uploads import Upload


class PlayoutFolder(models.Model):
    """A channel has one while `FAIRSLOT_PLAYOUT` is set."""

    UNATTENDED_AFTER = dt.timedelta(minutes=10)

    channel = models.OneToOneField(Channel, models.CASCADE, related_name="+")
    slug = models.CharField(max_length=50)  # the folder's name, which trails the channel's by a round
    seen_at = models.DateTimeField(default=timezone.now)
    last_day = models.DateField(null=True)  # that it holds
    troubles = models.JSONField(default=list)  # for Today
    warnings = models.JSONField(default=list)  # those of the first days' exports
    answers = models.JSONField(default=dict)  # the options with which an operator last had a log read

    def __str__(self) -> str:
        return f"{self.slug}/"

    @property
    def problems(self) -> list[str]:
        if timezone.now() - self.seen_at > self.UNATTENDED_AFTER:
            return ["Nothing is keeping it up to date. Start `fairslot serve` or `fairslot periodic` again."]
        return list(self.troubles)


class DroppedLogQuerySet(models.QuerySet["DroppedLog"]):
    def waiting(self) -> "DroppedLogQuerySet":
        return self.filter(upload__isnull=False, asks_from__lte=timezone.now())


class DroppedLog(models.Model):
    """A file in `aired/`, as it was when it was last read."""

    channel = models.ForeignKey(Channel, models.CASCADE, related_name="dropped_logs")
    name = models.CharField(max_length=255)
    stamp = models.CharField(max_length=64, blank=True)  # its size and time of change; empty to read it again
    size = models.PositiveBigIntegerField(default=0)
    digest = models.CharField(max_length=64, blank=True)
    date = models.DateField(null=True)  # the one in question, or else its last
    is_read = models.BooleanField(default=False)  # or else its layout or its date is in question
    is_dated = models.BooleanField(default=False)  # by its rows or its name, rather than by an operator
    answered_until = models.DateField(null=True)  # the last of its dates that an operator has dealt with
    read_at = models.DateTimeField(default=timezone.now)
    result = models.TextField(blank=True)  # what it showed, or its question
    # A copy for the preview, for as long as the question waits.
    upload = models.OneToOneField(Upload, models.SET_NULL, null=True, related_name="dropped")
    asks_from = models.DateTimeField(null=True)

    objects = DroppedLogQuerySet.as_manager()

    class Meta:
        ordering = ["-read_at", "name"]
        constraints = [models.UniqueConstraint(name="one_row_per_dropped_log", fields=["channel", "name"])]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        address = reverse("preview", args=[self.channel.slug, self.upload_id])
        return f"{address}?date={self.date}" if self.date else address

    @property
    def date_in_name(self) -> dt.date | None:
        if found := re.search(r"(?<!\d)(?:19[7-9]|2[01]\d)\d-\d\d-\d\d(?!\d)", self.name):
            with suppress(ValueError):
                return dt.date.fromisoformat(found[0])
        return None
