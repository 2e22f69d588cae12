from django.db import models
from django.db.models import F, Q

from scheduler.models.channels import Channel


class Programme(models.Model):
    """One airing between two instants, or a weekly one that follows the clock rule as a window does."""

    channel = models.ForeignKey(Channel, models.CASCADE, related_name="programmes")
    title = models.CharField(max_length=200)
    starts_at = models.DateTimeField(null=True)
    ends_at = models.DateTimeField(null=True)
    days = models.PositiveSmallIntegerField(null=True)
    start = models.TimeField(null=True)
    end = models.TimeField(null=True)

    class Meta:
        ordering = ["starts_at", "days", "start", "pk"]
        indexes = [models.Index(fields=["channel", "ends_at"])]
        constraints = [
            models.CheckConstraint(
                name="programme_is_dated_or_weekly",
                condition=Q(
                    days=None, starts_at__isnull=False, ends_at__isnull=False, ends_at__gt=F("starts_at")
                )
                | Q(starts_at=None, days__isnull=False, start__isnull=False, end__isnull=False),
            )
        ]

    def __str__(self) -> str:
        return self.title
