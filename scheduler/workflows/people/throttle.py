"""Slowing down whoever guesses passwords, floods an inbox with reset links or asks for endless estimates."""

import unicodedata
from datetime import timedelta

from django.utils import timezone
from django.utils.crypto import salted_hmac

from scheduler.errors import Refused
from scheduler.models import Attempt, User

PERIOD = timedelta(minutes=15)

# The tight limit is on one account from one address, so that a stranger cannot lock its owner out.
MOST_FOR_BOTH, MOST_FOR_ACCOUNT, MOST_FOR_ADDRESS = 5, 50, 50

MOST_ESTIMATES = 120  # for each account in a minute; every stroke on the request form's grid asks for one


def _plain(account: str) -> str:
    """One form for every spelling that Django's sign-in and reset forms take for the same account."""
    typed = account.strip()[:320]  # no address is longer, and normalising a long text is slow
    return unicodedata.normalize("NFKC", typed).casefold()


def _limits(purpose: str, account: str, address: str) -> dict[str, int]:
    account = _plain(account)
    subjects = {
        (account, address): MOST_FOR_BOTH,
        (account, None): MOST_FOR_ACCOUNT,
        (None, address): MOST_FOR_ADDRESS,
    }
    return {salted_hmac(purpose, ascii(subject)).hexdigest(): most for subject, most in subjects.items()}


def count_attempt(purpose: str, account: str, address: str) -> list[int]:
    """Count a try, or refuse it."""
    if own := _count(_limits(purpose, account, address), PERIOD):
        return own
    raise Refused(f"Too many attempts. Wait {PERIOD.seconds // 60} minutes and try again.")


def may_estimate(user: User) -> bool:
    return bool(_count({f"estimate {user.pk}": MOST_ESTIMATES}, timedelta(minutes=1)))


def _count(limits: dict[str, int], period: timedelta) -> list[int]:
    """The try's rows, or none past a limit. It is stored first, so tries at once see one another."""
    now = timezone.now()
    own = [attempt.pk for attempt in Attempt.objects.bulk_create(Attempt(key=key, at=now) for key in limits)]
    recent = Attempt.objects.filter(at__gt=now - period)
    if any(recent.filter(key=key).count() > most for key, most in limits.items()):
        forgive(own)
        return []
    return own


def forgive(attempt_ids: list[int]) -> None:
    Attempt.objects.filter(pk__in=attempt_ids).delete()


def forget_old_attempts() -> None:
    Attempt.objects.filter(at__lte=timezone.now() - PERIOD).delete()
