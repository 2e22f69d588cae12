from django.db import models
from django.utils import timezone

from scheduler.models.campaigns import OfCampaign
from scheduler.models.people import Advertiser
from scheduler.models.schedules import Schedule


class Notice(OfCampaign):
    """News of changed slots that waits to be e-mailed. Approval never waits for a mail server."""

    advertiser = models.ForeignKey(Advertiser, models.CASCADE, related_name="+")
    schedule = models.ForeignKey(Schedule, models.CASCADE, related_name="+")
    gained = models.JSONField()  # [start, end] pairs, in seconds of the schedule's day
    lost = models.JSONField()
    cause = models.TextField(blank=True)  # if it was anything but an ordinary approval
    attempts = models.PositiveSmallIntegerField(default=0)
    due_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"{len(self.gained)} gained, {len(self.lost)} lost"
