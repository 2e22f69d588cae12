"""What follows an approval: the feeds' events, and news for advertisers."""

from django.db import models
from django.db.models import Q
from django.utils import timezone

from scheduler.models.channels import Channel
from scheduler.models.people import Advertiser, OfCampaign
from scheduler.models.schedules import Schedule


class FeedDay(models.Model):
    """One approved day of one feed: an advertiser's or, without one, the channel's.

    The events are written once, on approval, so that answering a calendar app only joins text.
    """

    channel = models.ForeignKey(Channel, models.PROTECT, related_name="+", db_index=False)
    advertiser = models.ForeignKey(Advertiser, models.PROTECT, null=True, related_name="+", db_index=False)
    date = models.DateField()
    ends_at = models.DateTimeField()
    count = models.PositiveIntegerField()
    size = models.PositiveIntegerField()
    digest = models.CharField(max_length=64)
    events = models.JSONField()  # what the next version is compared with
    ics = models.TextField()

    class Meta:
        ordering = ["date", "channel_id"]
        indexes = [models.Index(fields=["advertiser", "ends_at"])]
        constraints = [
            models.UniqueConstraint(name="one_advertiser_feed_day", fields=["channel", "date", "advertiser"]),
            models.UniqueConstraint(
                name="one_channel_feed_day", fields=["channel", "date"], condition=Q(advertiser=None)
            ),
        ]

    def __str__(self) -> str:
        return f"{self.count} events on {self.date}"


class Notice(OfCampaign):
    """News that waits to be e-mailed: changed slots or, without a schedule, an answer to a request."""

    advertiser = models.ForeignKey(Advertiser, models.CASCADE, related_name="+")
    schedule = models.ForeignKey(Schedule, models.CASCADE, null=True, related_name="+")
    gained = models.JSONField()  # [start, end] pairs, in seconds of the schedule's day
    lost = models.JSONField()
    cause = models.TextField(blank=True)  # if it was anything but an ordinary approval
    attempts = models.PositiveSmallIntegerField(default=0)
    due_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"{len(self.gained)} gained, {len(self.lost)} lost"
