from django.db import models

from scheduler.models.people import User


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
