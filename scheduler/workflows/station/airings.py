"""When a channel's programmes are on air in a broadcast day."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from django.db.models import Q

from scheduler.clock import BroadcastDay
from scheduler.models import Programme, weekdays


class Airing(NamedTuple):
    start: int
    end: int
    title: str
    on: date  # the calendar date on which it began


def programmes_during(channel_ids: Iterable[int], days: Sequence[BroadcastDay]) -> list[Programme]:
    """The weekly programmes, and the dated ones from a day before these days to a day after."""
    if not days:
        return []
    first = min(day.instant(-day.length) for day in days)
    last = max(day.instant(2 * day.length) for day in days)
    near = Q(starts_at=None) | Q(ends_at__gt=first, starts_at__lt=last)
    return list(Programme.objects.filter(near, channel__in=channel_ids))


def airings_in(day: BroadcastDay, programmes: Sequence[Programme]) -> list[Airing]:
    """A dated airing takes the place of a weekly one with the same title and date."""
    dated = [
        Airing(
            day.second_at(p.starts_at), day.second_at(p.ends_at), p.title, day.clock.local(p.starts_at).date()
        )
        for p in programmes
        if p.starts_at and p.ends_at
    ]
    moved = {(airing.title.casefold(), airing.on) for airing in dated}
    weekly = [
        Airing(start, end, p.title, on)
        for p in programmes
        if p.days and p.start and p.end
        for on in day.calendar_dates
        if weekdays.includes(p.days, on) and (p.title.casefold(), on) not in moved
        for start, end in day.window(on, p.start, p.end)
    ]
    inside = (a._replace(start=max(a.start, 0), end=min(a.end, day.length)) for a in dated + weekly)
    return sorted(airing for airing in inside if airing.start < airing.end)


def main_title(airings: Iterable[Airing], start: int, end: int) -> str:
    """The programme that fills most of a stretch of the day."""
    during = [
        (min(a.end, end) - max(a.start, start), a.title) for a in airings if a.start < end and start < a.end
    ]
    return max(during)[1] if during else ""
