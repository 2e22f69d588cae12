"""What a channel's playout folder should hold now."""

from dataclasses import dataclass
from datetime import date, datetime
from hashlib import sha256
from operator import attrgetter

from django.db.models import Max

from scheduler.clock import ONE_DAY, dates_from
from scheduler.display_style import dated
from scheduler.formats.writing.bundles import AudioNames, Bundle
from scheduler.models import Advertisement, Advertiser, Channel, Slot
from scheduler.workflows.airing.matching import WITHIN
from scheduler.workflows.files import bundling

WARNED_DAYS = 2


@dataclass(frozen=True)
class Outgoing:
    bundles: list[Bundle]

    @property
    def last_day(self) -> date | None:
        return max((bundle.date for bundle in self.bundles), default=None)

    @property
    def left_out(self) -> list[str]:
        """Each cause once, with the first day that it touches."""
        firsts = {cause: bundle.date for bundle in reversed(self.bundles) for cause in bundle.left_out}
        return [f"From {dated(on)}: {cause}" for cause, on in reversed(firsts.items())]

    @property
    def warnings(self) -> list[str]:
        soon = sorted({bundle.date for bundle in self.bundles})[:WARNED_DAYS]
        found = (
            f"{dated(b.date)}: {warning}" for b in self.bundles if b.date in soon for warning in b.warnings
        )
        return list(dict.fromkeys(found))


def outgoing(channel: Channel, now: datetime) -> Outgoing:
    names, found = AudioNames(channel), list[Bundle]()
    if last := channel.schedules.approved().aggregate(last=Max("date"))["last"]:
        for kind in channel.playout_formats:
            first = _first_date(channel, kind, now)
            count = min((last + ONE_DAY - first).days + 1, bundling.days_told_apart(channel, kind))
            found += bundling.bundles_of(channel, kind, dates_from(first, count), names)
    return Outgoing(bundling.without_clashes(sorted(found, key=attrgetter("date"))))


def _first_date(channel: Channel, kind: str, now: datetime) -> date:
    """A day stays a little past its end, for a break that runs late, unless the next needs its names."""
    moment = now - WITHIN if bundling.days_told_apart(channel, kind) > 1 else now
    return channel.clock.date_at(moment) if kind == "playlists" else channel.clock.local(moment).date()


def digest_of_sources(channel: Channel, now: datetime) -> str:
    """It changes whenever `outgoing` can, and takes a small part of the time."""
    firsts = [_first_date(channel, kind, now) for kind in channel.playout_formats]
    days = channel.schedules.approved().filter(date__gte=min(firsts, default=now.date()) - ONE_DAY)
    slots = Slot.objects.filter(schedule__in=days)
    sources = [
        Channel.objects.filter(pk=channel.pk).values_list(),
        days.values_list("pk", "edits"),
        slots.values_list("schedule", "start", "end", "advertiser", "advertisement", "cart"),
        Advertiser.objects.values_list("pk", "name", "cart"),
        Advertisement.objects.filter(advertiser__in=slots.values("advertiser")).values_list(),
    ]
    return sha256(repr([firsts, *(list(rows.order_by("pk")) for rows in sources)]).encode()).hexdigest()
