"""Slots that would air without an advertisement."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from django.db.models import Case, Count, F, When
from django.utils import timezone

from scheduler.clock import ONE_DAY
from scheduler.formats.spelling import write_length, write_lengths
from scheduler.models import Advertisement, Advertiser, Party, Schedule, Share, Slot
from scheduler.models.people import LINE_KEY
from scheduler.workflows.advertising.rotation import Library, SlotDates

MOST_NAMED = 3


class Lack(NamedTuple):
    party: Party
    length: int
    slots: int


class EmptySpots(NamedTuple):
    spots: int
    first: date
    lengths: str


def empty_spots(advertiser: Advertiser) -> EmptySpots | None:
    """Its approved spots still to come that carry nothing, if it has ever had an advertisement."""
    if not advertiser.advertisements.exists():
        return None
    coming = Schedule.objects.approved().filter(date__gte=timezone.now().date() - 2 * ONE_DAY)
    bare = advertiser.slots.filter(schedule__in=coming, advertisement=None)
    days = Schedule.objects.for_lists().filter(pk__in=bare.values("schedule")).in_bulk()
    empty = [
        (days[pk].day.local(start).date(), end - start)
        for pk, start, end in bare.filter(schedule__in=days).values_list("schedule", "start", "end")
        if start > days[pk].day.seconds_gone()
    ]
    if not empty:
        return None
    lengths = sorted({length for _, length in empty})
    return EmptySpots(len(empty), min(empty)[0], write_lengths(lengths[:MOST_NAMED]))


def lacks_in(schedules: Iterable[Schedule]) -> dict[Schedule, list[Lack]]:
    """Only on channels that use advertisements. An advertiser that has never had one may rely on its cart."""
    by_key = {schedule.pk: schedule for schedule in schedules}
    have_had_one = set(Advertisement.objects.order_by().values_list("advertiser", flat=True).distinct())
    if not have_had_one or not by_key:
        return {}
    channels = set(Advertisement.objects.current().values_list("advertiser__requests__channel", flat=True))
    keys = [pk for pk, schedule in by_key.items() if schedule.channel_id in channels]
    shares = {
        (share.schedule_id, *share.line_key): share
        for share in Share.objects.filter(schedule__in=keys, airtime__gt=0).select_related("advertiser")
    }
    slots = Slot.objects.filter(schedule__in=keys).order_by()
    library, found = Library(), defaultdict[Schedule, Counter[tuple[Party, int]]](Counter)
    dates = SlotDates(by_key.values(), dated := library.dated())
    start_if_dated = Case(When(advertiser__in=dated, then="start"))  # the others are counted together
    rows = slots.values_list("schedule", *LINE_KEY, F("end") - F("start"), start_if_dated)
    for pk, advertiser_id, campaign, line, length, start, count in rows.annotate(Count("pk")):
        share, schedule = shares[pk, advertiser_id, campaign, line], by_key[pk]
        if share.advertiser.cart and advertiser_id not in have_had_one:
            continue
        on = schedule.date if start is None else dates.of(schedule, share.line_key, start)
        if not library.suiting(advertiser_id, campaign, length, share.whole_spots, on):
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
    if more > 0:
        names += f" and {more} more"
    return f"{count:,} slot{' has' if count == 1 else 's have'} no approved advertisement: {names}."
