"""Telling advertisers of changed slots, and answering their requests. `serve` e-mails the rows made here."""

import logging
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta

from django.db import transaction
from django.db.models import F, Max, QuerySet
from django.utils import timezone

from allocation.intervals import Interval
from scheduler import links
from scheduler.errors import Refused
from scheduler.models import Advertiser, Notice, Party, Schedule, Slot
from scheduler.models.schedules import LARGE
from scheduler.workflows import mail
from scheduler.workflows.timer import repeating

logger = logging.getLogger(__name__)

ROUND_SECONDS = 5
QUIET = timedelta(seconds=30)  # days approved one after another make one e-mail
FIRST_RETRY = timedelta(minutes=5)  # doubles each time
MOST_ATTEMPTS = 8
KEPT = timedelta(days=7)  # how long operators are shown a notice that was given up
REPLY_SECONDS = 600  # the longest that RFC 5321 (4.5.3.2) lets a server take over a reply
CLAIM = timedelta(minutes=15)  # how long a sender that has died keeps others from its notices
RENEWAL_SECONDS = 60
OLD_NEWS = timedelta(days=3)  # a notice outlasts a weekend in which no sender runs
OLD_NEWS_WITHOUT_SERVER = timedelta(hours=1)  # time for any sender that does have a mail server


@dataclass
class Difference:
    """What one version of a day changes against another."""

    party: Party
    gained: list[Interval] = field(default_factory=list)
    lost: list[Interval] = field(default_factory=list)


def differences(before: Iterable[Slot], after: Iterable[Slot]) -> list[Difference]:
    """One for each campaign whose slots differ. The slots should come with their advertisers."""
    old, new = ({(s.start, s.end, s.party) for s in slots} for slots in (before, after))
    found: dict[Party, Difference] = {}
    for key in sorted(old ^ new, key=lambda key: key[:2]):
        difference = found.setdefault(key[2], Difference(key[2]))
        (difference.gained if key in new else difference.lost).append(key[:2])
    return sorted(found.values(), key=lambda difference: str(difference.party).casefold())


def record(schedule: Schedule, changes: Sequence[Difference], cause: str = "") -> None:
    """Queue the news of an approval, inside its transaction. Only the sender needs to know a mail server."""
    _drop_overdue(OLD_NEWS)  # the station may never run a sender
    due_at = timezone.now() + QUIET
    Notice.objects.bulk_create(
        Notice(
            advertiser=change.party.advertiser,
            campaign=change.party.campaign,
            schedule=schedule,
            gained=change.gained,
            lost=change.lost,
            cause=cause,
            due_at=due_at,
        )
        for change in changes
    )


def tell(advertiser: Advertiser, text: str) -> None:
    """Queue news that concerns no one day."""
    _drop_overdue(OLD_NEWS)
    Notice.objects.create(advertiser=advertiser, gained=[], lost=[], cause=text, due_at=timezone.now())


def send_due() -> None:
    """Send each advertiser one e-mail that covers all of its waiting notices."""
    now = timezone.now()
    Notice.objects.filter(attempts__gte=MOST_ATTEMPTS, due_at__lt=now - KEPT).delete()
    if not mail.is_configured():
        _drop_overdue(OLD_NEWS_WITHOUT_SERVER)
        return
    _drop_overdue(OLD_NEWS)
    due = _waiting().values("advertiser").annotate(last=Max("due_at")).filter(last__lte=now)
    for advertiser in Advertiser.objects.filter(pk__in=due.values("advertiser")):
        notices = list(
            _waiting()
            .filter(advertiser=advertiser)
            .select_related("schedule__channel")
            .defer(*(f"schedule__{column}" for column in LARGE))
            .order_by("pk")
        )
        if notices and _claim(notices):
            _attempt(advertiser, notices)


def untold() -> QuerySet[Advertiser]:
    """The advertisers with a notice that has been tried, and that the mail server has not confirmed."""
    return Advertiser.objects.filter(pk__in=Notice.objects.filter(attempts__gt=0).values("advertiser"))


def _waiting() -> QuerySet[Notice]:
    return Notice.objects.filter(attempts__lt=MOST_ATTEMPTS)


def _drop_overdue(limit: timedelta) -> None:
    _waiting().filter(due_at__lt=timezone.now() - limit).delete()


@transaction.atomic
def _claim(notices: Sequence[Notice]) -> bool:
    """Take all or none. A claim only puts off the next attempt, so a sender that dies loses nothing."""
    now = timezone.now()
    rows = _waiting().filter(pk__in=[notice.pk for notice in notices], due_at__lte=now)
    whole = rows.update(attempts=F("attempts") + 1, due_at=now + CLAIM) == len(notices)
    transaction.set_rollback(not whole)
    return whole


def _attempt(advertiser: Advertiser, notices: Sequence[Notice]) -> None:
    """Send claimed notices, renewing the claim for as long as the server takes."""
    rows = Notice.objects.filter(pk__in=[notice.pk for notice in notices])
    try:
        with repeating(lambda: rows.update(due_at=timezone.now() + CLAIM), RENEWAL_SECONDS):
            _send(advertiser, notices)
    except mail.Unanswered as refusal:
        logger.warning("The notice to %r may have gone, and is not sent again. %s", advertiser.name, refusal)
        rows.update(attempts=MOST_ATTEMPTS)
    except Refused as refusal:
        logger.warning("The notice to %r failed. %s", advertiser.name, refusal)
        rows.update(due_at=timezone.now() + FIRST_RETRY * 2 ** min(notice.attempts for notice in notices))
    else:
        rows.delete()


@dataclass
class _Day:
    """The net change over however many versions of a day were approved."""

    schedule: Schedule
    campaign: str
    cause: str = ""
    gained: set[Interval] = field(default_factory=set)
    lost: set[Interval] = field(default_factory=set)

    def add(self, notice: Notice) -> None:
        gained = self.gained | {(start, end) for start, end in notice.gained}
        lost = self.lost | {(start, end) for start, end in notice.lost}
        self.gained, self.lost = gained - lost, lost - gained
        self.cause = notice.cause

    @property
    def lines(self) -> list[tuple[int, date, int, bool]]:
        """Each changed slot's start, calendar date and length, and whether it is new."""
        return [
            (start, self.schedule.day.local(start).date(), end - start, (start, end) in self.gained)
            for start, end in sorted(self.gained | self.lost)
        ]


def _send(advertiser: Advertiser, notices: Sequence[Notice]) -> None:
    days: dict[tuple[date, int, str, datetime], _Day] = {}
    for notice in notices:
        if schedule := notice.schedule:
            key = schedule.date, schedule.channel_id, notice.campaign, schedule.day.start  # clocks may change
            days.setdefault(key, _Day(schedule, notice.campaign)).add(notice)
    answers = [notice.cause for notice in notices if not notice.schedule]
    changed = [day for _, day in sorted(days.items()) if day.lines]
    to = list(advertiser.users.filter(is_active=True).values_list("email", flat=True))
    if (changed or answers) and to:
        link = links.absolute(advertiser.get_absolute_url())
        context = {"advertiser": advertiser, "answers": answers, "days": changed, "link": link}
        subject = (
            f"Airtime for {advertiser} has changed"
            if changed
            else f"An answer to the request of {advertiser}"
        )
        mail.send(to, subject, "notice", context, timeout=REPLY_SECONDS)
