"""Promised spots that failed to air, and how many of them have been made good.

Nothing marks a slot as a make-good. Whatever a week holds beyond its order is one, so the count stays right
in whatever order days are planned, approved and corrected.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from django.db import transaction
from django.db.models import Count
from django.utils import timezone

from scheduler.clock import Clock, monday_of
from scheduler.errors import Refused
from scheduler.models import Play, Request, Share, Status
from scheduler.models.plays import FAILED
from scheduler.wording import spots_in_words
from scheduler.workflows import change_log


@dataclass
class Account:
    """What has failed and been made good of one promise. A week is named by its Monday."""

    request: Request
    failed: Counter[date] = field(default_factory=Counter)
    """By broadcast day."""
    approved: Counter[date] = field(default_factory=Counter)
    """By week, the approved spots beyond the order."""
    planned: Counter[date] = field(default_factory=Counter)
    """The same, counting drafts."""

    @property
    def owed(self) -> int:
        return self._left(self.approved)

    @property
    def in_drafts(self) -> int:
        return self.owed - self._left(self.planned)

    @property
    def can_be_made_good(self) -> bool:
        request = self.request
        return (
            not (request.withdrawn_at or request.off_from)
            and request.last_day >= request.channel.clock.today()
        )

    @property
    def needs_planning(self) -> bool:
        return self.can_be_made_good and self.owed > self.in_drafts

    def owed_for(self, first: date, last: date) -> int:
        """The earliest failures are the first to be made good."""
        later = sum(count for on, count in self.failed.items() if on > last)
        own = sum(count for on, count in self.failed.items() if first <= on <= last)
        return max(0, min(own, self.owed - later))

    def due_in(self, monday: date) -> int:
        """What a week may hold beyond its order: what has failed by then, and no other week makes good."""
        others = Counter({week: count for week, count in self.planned.items() if week != monday})
        return min(self._left(others, until=monday), self._left(others))

    def _left(self, surplus: Counter[date], until: date = date.max) -> int:
        weekly = Counter[date]()
        for on, count in self.failed.items():
            weekly[monday_of(on)] += count
        left = 0
        for week in sorted(week for week in {*weekly, *surplus} if week <= until):
            left = max(0, left + weekly[week] - surplus[week])
        return max(0, left - self.request.written_off)


def accounts(requests: Iterable[Request] | None = None) -> dict[int, Account]:
    """By the key of each request that has had a failure. Without `requests`, it covers every request."""
    failures = Play.objects.filter(outcome__in=FAILED, promise__isnull=False)
    known = {request.pk: request for request in requests or () if request.pk}
    if requests is not None:
        failures = failures.filter(promise__in=list(known))
    rows = list(failures.values_list("promise", "slot__schedule__date").annotate(Count("pk")))
    if requests is None:
        known = Request.objects.select_related("advertiser", "channel").in_bulk({pk for pk, _, _ in rows})
    found = {pk: Account(known[pk]) for pk, _, _ in rows}
    for pk, on, count in rows:
        found[pk].failed[on] = count
    if found:
        _count_surplus(found, monday_of(min(on for _, on, _ in rows)))
    return found


def _count_surplus(found: dict[int, Account], since: date) -> None:
    """Each share remembers its week's order, which may have been another number than it is now."""
    shares = Share.objects.filter(
        schedule__status__in=[Status.APPROVED, Status.DRAFT],
        request__in=list(found),
        schedule__date__gte=since,
    ).order_by("schedule__created_at", "schedule")
    approved: dict[tuple[int, date], dict[date, int]] = defaultdict(dict)
    drafted: dict[tuple[int, date], dict[date, int]] = defaultdict(dict)
    ordered, clocks = {}, dict[int, Clock]()
    for pk, channel_id, on, status, made, airtime, length, number in shares.values_list(
        *("request", "schedule__channel", "schedule__date", "schedule__status", "schedule__created_at"),
        *("airtime", "min_length", "ordered"),
    ):
        if status == Status.DRAFT:
            if channel_id not in clocks:
                clocks[channel_id] = found[pk].request.channel.clock
            if made < clocks[channel_id].day(on).end <= timezone.now():
                continue  # it was still waiting when its day ended
        (approved if status == Status.APPROVED else drafted)[pk, monday_of(on)][on] = airtime // (length or 1)
        if number is not None:
            ordered[pk, monday_of(on)] = number
    for key, number in ordered.items():
        account, week = found[key[0]], key[1]
        account.approved[week] = max(0, sum(approved[key].values()) - number)
        account.planned[week] = max(
            account.approved[week], sum((approved[key] | drafted[key]).values()) - number
        )


def owing() -> list[Account]:
    return sorted((a for a in accounts().values() if a.owed), key=lambda a: str(a.request.party).casefold())


@transaction.atomic
def write_off(request: Request) -> None:
    """For spots that were settled in another way, such as a credit."""
    request.channel.lock()
    request.refresh_from_db()
    account = accounts([request]).get(request.pk)
    if not account or not account.owed:
        raise Refused(f"Nothing is owed to {request.party}.")
    change_log.note(f"Wrote off {spots_in_words(account.owed)} owed to {request.party}.", request.channel)
    request.written_off += account.owed
    request.save(update_fields=["written_off"])
