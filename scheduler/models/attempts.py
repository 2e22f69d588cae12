from django.db import models
from django.utils import timezone


class Attempt(models.Model):
    """A recent try at signing in or resetting a password. In the database, so every web process counts it."""

    key = models.CharField(max_length=64, db_index=True)  # a digest: people type passwords as their name
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Attempt at {self.at}"
