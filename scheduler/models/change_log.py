from django.db import models

from scheduler.models.channels import Channel
from scheduler.models.people import Advertiser, User


class TrailEntry(models.Model):
    """A line of the Changes page. Entries are only ever added. Backups know the table by this name."""

    at = models.DateTimeField()
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # None: a command or a job
    channel = models.ForeignKey(Channel, models.PROTECT, null=True, related_name="+")
    text = models.TextField()
    overtakes = models.BooleanField(default=False)  # it may have put planned days out of date
    # Set if the change concerns only this advertiser's requests or rules.
    advertiser = models.ForeignKey(Advertiser, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.text
