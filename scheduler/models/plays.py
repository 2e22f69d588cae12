"""What is known to have aired."""

from django.db import models

from scheduler.models.advertisements import Advertisement
from scheduler.models.channels import Channel
from scheduler.models.schedules import Slot


class Outcome(models.TextChoices):
    AIRED = "aired", "Aired"
    CUT_SHORT = "cut short", "Cut short"
    MISSED = "missed", "Missed"
    UNCONFIRMED = "unconfirmed", "Unconfirmed"


FAILED = (Outcome.CUT_SHORT, Outcome.MISSED)


class Witness(models.TextChoices):
    LOG = "log"
    PRESENTER = "presenter"
    OPERATOR = "operator"


class Play(models.Model):
    """How an approved slot turned out. It moves with the slot to the day's next approved version."""

    slot = models.OneToOneField(Slot, models.CASCADE, related_name="play")
    outcome = models.CharField(max_length=12, choices=Outcome, db_index=True)
    at = models.DateTimeField(null=True)
    seconds = models.PositiveIntegerField(null=True)  # as played, where the log says
    # The advertisement that was heard, if it was not the slot's own.
    instead = models.ForeignKey(Advertisement, models.PROTECT, null=True, related_name="+")
    witness = models.CharField(max_length=10, choices=Witness)
    source = models.CharField(max_length=300)  # who or what vouches for it, in words

    def __str__(self) -> str:
        return f"{self.outcome} ({self.source})"


class LoadedLog(models.Model):
    """That a playout log was loaded for a calendar date, and from when to when such logs reach."""

    channel = models.ForeignKey(Channel, models.CASCADE, related_name="logs")
    date = models.DateField()
    first = models.DateTimeField()
    last = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(name="one_log_per_date", fields=["channel", "date"])]

    def __str__(self) -> str:
        return f"Log of {self.date}"
