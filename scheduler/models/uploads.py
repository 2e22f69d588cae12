"""What is kept of the files and forms that people send."""

from django.db import models
from django.utils import timezone

from scheduler.models.channels import Channel
from scheduler.models.people import User


class Upload(models.Model):
    """A file that waits between its preview and the operator's decision, or for its sender's next try."""

    channel = models.ForeignKey(Channel, models.CASCADE, null=True, related_name="uploads")
    sender = models.ForeignKey(User, models.CASCADE, null=True, related_name="uploads")
    kind = models.CharField(max_length=20)
    name = models.CharField(max_length=255)
    content = models.BinaryField()
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name


class ColumnChoice(models.Model):
    """How an operator last had a table read, kept for the next one with the same headings."""

    channel = models.ForeignKey(Channel, models.CASCADE, related_name="column_choices")
    kind = models.CharField(max_length=20)
    headings = models.CharField(max_length=64)  # their digest
    columns = models.JSONField()
    keep = models.JSONField()

    class Meta:
        constraints = [
            models.UniqueConstraint(name="one_choice_per_table", fields=["channel", "kind", "headings"])
        ]

    def __str__(self) -> str:
        return f"Columns of {self.kind}"


class Submission(models.Model):
    """The form that a browser has just sent, and the answer that a second click on it will get."""

    digest = models.CharField(max_length=64, unique=True)  # of its address and all that it held
    browser = models.CharField(max_length=64)  # a digest of its CSRF cookie
    at = models.DateTimeField()
    salt = models.CharField(max_length=64)
    is_answered = models.BooleanField(default=False)
    location = models.TextField(blank=True)  # where a redirect led
    page = models.TextField(blank=True)  # or else the page, with its secret cut out
    messages = models.JSONField(default=list)  # each one's level and HTML
    user = models.ForeignKey(User, models.CASCADE, null=True, related_name="+")  # who was signed in after it
    auth_hash = models.CharField(max_length=64, blank=True)  # if it began that person's session

    def __str__(self) -> str:
        return f"Submission at {self.at}"
