"""Remembering each browser's latest form for a minute. It is in the database, so every web process knows."""

from datetime import timedelta

from django.db.models import Q, QuerySet
from django.utils import timezone

from scheduler.models import Submission
from scheduler.models.tokens import new_token

KEPT = timedelta(minutes=1)


def begin(digest: str, browser: str) -> tuple[Submission, bool]:
    """The form's row, and whether it is new. Another form ends the memory of the last, which it may undo."""
    now = timezone.now()
    overtaken = Q(browser=browser, is_answered=True) & ~Q(digest=digest)
    Submission.objects.filter(overtaken | Q(at__lt=now - KEPT)).delete()
    return Submission.objects.get_or_create(
        digest=digest, defaults={"browser": browser, "at": now, "salt": new_token()}
    )


def answered(digest: str) -> QuerySet[Submission]:
    return Submission.objects.filter(digest=digest, is_answered=True, at__gte=timezone.now() - KEPT)


def finish(submission: Submission) -> None:
    submission.is_answered, submission.at = True, timezone.now()
    submission.save()


def forget(submission: Submission) -> None:
    submission.delete()
