"""The rows of the ledger. `workflows.ledger` writes them, and adds them up."""

from django.db import models
from django.utils import timezone

from scheduler.display_style import dated
from scheduler.models.people import User
from scheduler.models.requests import Request
from scheduler.models.terms import Period


class OrderedDay(models.Model):
    """What a request ordered for a broadcast day. It is stored once that is past, and never changes."""

    request = models.ForeignKey(Request, models.PROTECT, related_name="+", db_index=False)
    date = models.DateField(db_index=True)
    spots = models.PositiveSmallIntegerField()
    length = models.PositiveIntegerField()
    period = models.CharField(max_length=4, choices=Period, default=Period.WEEK)
    weekly = models.PositiveSmallIntegerField()  # the number a week of which these were a part, or 0
    promised = models.BooleanField()

    class Meta:
        indexes = [models.Index(fields=["request", "date"])]

    def __str__(self) -> str:
        return f"{self.spots} on {dated(self.date)}"


class Settlement(models.Model):
    """That debts were answered in another way than by a spot, such as a credit."""

    request = models.ForeignKey(Request, models.PROTECT, related_name="+")
    made_at = models.DateTimeField(default=timezone.now)
    made_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    note = models.CharField(max_length=200, blank=True)

    def __str__(self) -> str:
        return f"Settled: {self.note}" if self.note else "Settled another way."


class Debt(models.Model):
    """One promised spot that was not given. A slot can make it good, or a settlement answer for it."""

    request = models.ForeignKey(Request, models.PROTECT, related_name="debts")
    date = models.DateField()
    start = models.PositiveIntegerField(null=True)  # of the slot that failed, if it had one
    length = models.PositiveIntegerField()
    stands = models.BooleanField(default=True)  # false if the spot turned out to have been given
    settlement = models.ForeignKey(Settlement, models.SET_NULL, null=True, related_name="debts")

    class Meta:
        ordering = ["date", "pk"]

    def __str__(self) -> str:
        return f"A spot of {dated(self.date)}"
