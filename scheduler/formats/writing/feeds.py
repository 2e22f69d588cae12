"""Which published days a calendar feed carries."""

import hashlib
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils import timezone

from scheduler.formats.writing import ical
from scheduler.models import Advertiser, Channel, FeedDay

LOOK_BACK = timedelta(days=7)

# Google Calendar is reported to lose events past these sizes.
MOST_EVENTS = 1000
MOST_BYTES = 1_000_000


class _Entry(NamedTuple):
    """All that is needed of a published day to choose it and to tell whether it has changed."""

    date: date
    past: bool
    events: int
    size: int
    digest: str


@dataclass(frozen=True)
class Feed:
    name: str
    days: QuerySet[FeedDay]
    entries: list[_Entry]

    @property
    def etag(self) -> str:
        return _etag(self.name, [entry.digest for entry in self.entries])

    @property
    def oversized(self) -> bool:
        return _too_large(self.entries)

    def render(self) -> tuple[bytes, str]:
        """The calendar and its own ETag, which is newer than `etag` if an approval came between."""
        rows = list(self.days.values_list("ics", "digest"))
        calendar = ical.write_calendar(self.name, [ics for ics, _ in rows])
        return calendar, _etag(self.name, [digest for _, digest in rows])


def feed_of(
    owner: Advertiser | Channel,
    first: date | None = None,
    last: date | None = None,
    channel: Channel | None = None,
) -> Feed:
    """The days from `first` to `last`; by default a week back, as far as it fits, and all ahead."""
    now = timezone.now()
    if isinstance(owner, Channel):
        days = FeedDay.objects.filter(channel=owner, advertiser=None)
    else:
        days = FeedDay.objects.filter(advertiser=owner)
    if channel:
        days = days.filter(channel=channel)
    if last:
        days = days.filter(date__lte=last)
    if first:
        days = days.filter(date__gte=first)
    elif not last:
        days = days.filter(ends_at__gt=now - LOOK_BACK)

    rows = days.values_list("date", "ends_at", "count", "size", "digest")
    entries = [_Entry(on, ends <= now, count, size, digest) for on, ends, count, size, digest in rows]
    while not (first or last) and _too_large(entries):
        oldest = entries[0].date
        if not all(entry.past for entry in entries if entry.date == oldest):
            break
        entries = [entry for entry in entries if entry.date > oldest]
        days = days.filter(date__gt=oldest)
    return Feed(owner.name, days, entries)


def _too_large(entries: list[_Entry]) -> bool:
    return sum(e.events for e in entries) > MOST_EVENTS or sum(e.size for e in entries) > MOST_BYTES


def _etag(name: str, digests: list[str]) -> str:
    return '"{}"'.format(hashlib.sha256("\n".join([name, *digests]).encode()).hexdigest()[:32])
