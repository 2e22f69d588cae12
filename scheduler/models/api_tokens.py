from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone

from scheduler.models.people import User

LONGEST_NAME = 100


class ApiToken(models.Model):
    """Lets a program act as an account. Revoking it deletes it."""

    user = models.ForeignKey(User, models.CASCADE, related_name="api_tokens")
    name = models.CharField(max_length=LONGEST_NAME)
    digest = models.CharField(max_length=64, unique=True)  # the token itself is never stored
    playout_only = models.BooleanField(default=False)
    made_at = models.DateTimeField(default=timezone.now)
    used_at = models.DateTimeField(null=True)
    calls = models.PositiveIntegerField(default=0)  # in the minute of `used_at`

    class Meta:
        ordering = ["user", Lower("name")]
        constraints = [models.UniqueConstraint(name="one_api_token_per_name", fields=["user", "name"])]

    def __str__(self) -> str:
        return f"{'playout' if self.playout_only else 'API'} token “{self.name}” of {self.user}"
