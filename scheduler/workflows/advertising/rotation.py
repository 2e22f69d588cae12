"""Giving each approved slot its advertisement. A slot that has aired keeps the one that it had."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import date, timedelta
from functools import cache
from zlib import crc32

from django.db.models import Count, Q, QuerySet
from django.utils import timezone

from scheduler.clock import ONE_DAY
from scheduler.formats.spelling import name_key
from scheduler.models import Advertisement, Advertiser, Schedule, Slot
from scheduler.workflows.advertising.dates import SlotDates
from scheduler.workflows.saving import bulk

MEMORY = timedelta(days=28)
"""How far before and after a day its turns are evened out."""


class Library:
    """The approved advertisements, of some advertisers or of all."""

    def __init__(self, advertisers: Collection[int] | None = None) -> None:
        self._own: dict[int, list[Advertisement]] = defaultdict(list)
        approved = Advertisement.objects.approved().defer("script")
        for each in approved if advertisers is None else approved.filter(advertiser__in=advertisers):
            self._own[each.advertiser_id].append(each)

    def __bool__(self) -> bool:
        return bool(self._own)

    def dated(self) -> set[int]:
        """The advertisers that have one with a first or last day."""
        return {pk for pk, own in self._own.items() if any(each.first_day or each.last_day for each in own)}

    def suiting(
        self, advertiser_id: int, campaign: str, length: int, exact: bool, on: date
    ) -> list[Advertisement]:
        """A campaign's own go before general ones. A slot of any length takes the longest that fit."""
        fitting = [
            each
            for each in self._own.get(advertiser_id, [])
            if each.runs_on(on) and (each.length == length if exact else each.length <= length)
        ]
        own = [each for each in fitting if name_key(each.campaign) == name_key(campaign)]
        own = own or [each for each in fitting if not each.campaign]
        longest = max((each.length for each in own), default=0)
        return [each for each in own if each.length == longest]


def follow_changes(advertisers: Collection[int]) -> None:
    """Update these advertisers' coming slots. The caller holds every channel's lock."""
    library = Library(advertisers)
    coming = Schedule.objects.approved().for_lists().filter(date__gte=timezone.now().date() - 2 * ONE_DAY)
    for schedule in coming:
        slots = schedule.slots.filter(advertiser__in=advertisers, start__gt=schedule.day.seconds_gone())
        assign(schedule, slots.filter(play=None), library)


def assign(schedule: Schedule, slots: Iterable[Slot], library: Library) -> None:
    """A slot keeps its advertisement for as long as the same ones take turns in it."""
    any_length = set(schedule.shares.filter(whole_spots=False).values_list("advertiser", "campaign"))
    suiting_for, dates = cache(library.suiting), SlotDates([schedule], library.dated())
    changed: list[tuple[Slot, list[Advertisement]]] = []
    for slot in slots:
        party = slot.advertiser_id, slot.campaign
        suiting = suiting_for(
            *party, slot.length, party not in any_length, dates.of(schedule, *party, slot.start)
        )
        if slot.rotation != (key := _key(slot.campaign, suiting)):
            slot.rotation = key
            changed.append((slot, suiting))
    turns = _turns_taken(schedule, {slot.advertiser_id for slot, suiting in changed if len(suiting) > 1})
    for slot, suiting in changed:
        taken = turns[slot.rotation]
        slot.advertisement = min(
            suiting, key=lambda each: (taken[each.pk] + 0.5) / each.rotation, default=None
        )
        taken[slot.advertisement_id] += 1
    bulk.updating(Slot, (slot for slot, _ in changed), ["advertisement_id", "rotation"])()


def _key(campaign: str, suiting: Sequence[Advertisement]) -> int | None:
    """Turns begin afresh when this changes, so that a new advertisement does not have to catch up."""
    return (
        crc32(repr([campaign, [(each.pk, each.rotation) for each in suiting]]).encode()) if suiting else None
    )


def _turns_taken(schedule: Schedule, advertisers: set[int]) -> dict[int | None, Counter[int | None]]:
    turns: dict[int | None, Counter[int | None]] = defaultdict(Counter)
    if advertisers:
        near = schedule.channel.schedules.approved().filter(
            date__range=(schedule.date - MEMORY, schedule.date + MEMORY)
        )
        slots = Slot.objects.filter(schedule__in=near, advertiser__in=advertisers).order_by()
        for key, advertisement_id, count in slots.values_list("rotation", "advertisement").annotate(
            Count("pk")
        ):
            turns[key][advertisement_id] = count
    return turns


def keep_past_carts(advertisers: Iterable[int]) -> None:
    """Before an advertiser's cart number changes, write the old one into the slots that have aired."""
    for advertiser in Advertiser.objects.filter(pk__in=list(advertisers), cart__isnull=False):
        _aired(advertiser).filter(cart=None).update(cart=advertiser.cart)


def _aired(advertiser: Advertiser) -> QuerySet[Slot]:
    since, approved = timezone.now().date() - 2 * ONE_DAY, Schedule.objects.approved().for_lists()
    aired = Q(schedule__date__lt=since) | Q(play__isnull=False)
    for schedule in approved.filter(date__range=(since, since + 3 * ONE_DAY)):
        aired |= Q(schedule=schedule, start__lte=schedule.day.seconds_gone())
    return advertiser.slots.filter(aired, schedule__in=approved)
