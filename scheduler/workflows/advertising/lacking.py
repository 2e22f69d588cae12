"""Slots that would air without an advertisement."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from django.db.models import Count, F

from scheduler.formats.spelling import write_length
from scheduler.models import Advertisement, Party, Schedule, Share, Slot
from scheduler.workflows.advertising.rotation import Library

MOST_NAMED = 3


class Lack(NamedTuple):
    party: Party
    length: int
    slots: int


def lacks_in(schedules: Iterable[Schedule]) -> dict[Schedule, list[Lack]]:
    """Only on channels that use advertisements. An advertiser that has never had one may rely on its cart."""
    by_key = {schedule.pk: schedule for schedule in schedules}
    have_had_one = set(Advertisement.objects.order_by().values_list("advertiser", flat=True).distinct())
    if not have_had_one or not by_key:
        return {}
    channels = set(Advertisement.objects.current().values_list("advertiser__requests__channel", flat=True))
    keys = [pk for pk, schedule in by_key.items() if schedule.channel_id in channels]
    shares = {
        (share.schedule_id, share.advertiser_id, share.campaign): share
        for share in Share.objects.filter(schedule__in=keys, airtime__gt=0).select_related("advertiser")
    }
    slots = Slot.objects.filter(schedule__in=keys).order_by()
    rows = slots.values_list("schedule", "advertiser", "campaign", F("end") - F("start")).annotate(
        Count("pk")
    )
    library, found = Library(), defaultdict[Schedule, Counter[tuple[Party, int]]](Counter)
    for pk, advertiser_id, campaign, length, count in rows:
        share, schedule = shares[pk, advertiser_id, campaign], by_key[pk]
        if share.advertiser.cart and advertiser_id not in have_had_one:
            continue
        if not library.suiting(advertiser_id, campaign, length, share.whole_spots, schedule.date):
            found[schedule][share.party, share.min_length or length] += count
    return {
        schedule: sorted(
            (Lack(*key, count) for key, count in counts.items()), key=lambda lack: str(lack.party)
        )
        for schedule, counts in found.items()
    }


def warnings(schedules: Iterable[Schedule]) -> dict[Schedule, str]:
    return {schedule: _in_words(lacks) for schedule, lacks in lacks_in(schedules).items()}


def _in_words(lacks: Sequence[Lack]) -> str:
    count, more = sum(lack.slots for lack in lacks), len(lacks) - MOST_NAMED
    names = ", ".join(f"{lack.party} ({write_length(lack.length)})" for lack in lacks[:MOST_NAMED])
    return (
        f"{count:,} slot{' has' if count == 1 else 's have'} no approved advertisement: "
        f"{names}{f' and {more} more' * (more > 0)}."
    )
