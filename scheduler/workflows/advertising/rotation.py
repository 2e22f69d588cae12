"""Giving each approved slot its advertisement. A slot that has aired keeps the one that it had."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import date, timedelta
from functools import cache, partial
from zlib import crc32

from django.db.models import Count, F, Q, QuerySet
from django.utils import timezone

from scheduler.clock import HOUR, ONE_DAY
from scheduler.formats.spelling import name_key
from scheduler.models import Advertisement, Advertiser, Request, Schedule, Slot
from scheduler.models.people import LINE_KEY, LineKey
from scheduler.workflows.saving import bulk

MEMORY = timedelta(weeks=26)
"""How far before and after a day its turns are evened out."""

QUARTER = HOUR // 4
STRETCHES = (QUARTER, HOUR, 3 * HOUR, 6 * HOUR)
"""The day is cut into stretches of each of these lengths, and advertisements take turns in every one."""


class SlotDates:
    """The dates of some advertisers' slots on some days, as their requests count dates.

    An advertisement's first and last day mean the same.
    """

    def __init__(self, schedules: Collection[Schedule], advertisers: Collection[int]) -> None:
        self._requests: dict[tuple[int, LineKey], list[Request]] = defaultdict(list)
        if schedules and advertisers:
            dates = [schedule.date for schedule in schedules]
            near = Request.objects.overlapping(min(dates) - 2 * ONE_DAY, max(dates) + ONE_DAY)
            for request in near.active().filter(advertiser__in=advertisers).prefetch_related("windows"):
                self._requests[request.channel_id, request.line_key].append(request)

    def of(self, schedule: Schedule, line: LineKey, start: int) -> date:
        """Its calendar date, or the one before if its window began then and ran past midnight."""
        today = schedule.day.local(start).date()
        requests = self._requests[schedule.channel_id, line]
        running = [(on, r) for on in (today, today - ONE_DAY) for r in requests if r.runs_on(on)]
        for on, request in running:
            for window in request.windows.all():
                parts = [] if window.programme else window.parts_in(schedule.day, on)
                if any(opens <= start < closes for opens, closes in parts):
                    return on
        return running[0][0] if running else today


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


class Turns:
    """How often some advertisements have aired: in all, on each weekday and at each time of day."""

    def __init__(self, suiting: Sequence[Advertisement]) -> None:
        self._suiting, self._round = suiting, sum(each.rotation for each in suiting)
        self._taken: dict[object, Counter[int]] = defaultdict(Counter)

    def count(self, advertisement_id: int, weekday: int, start: int, times: int = 1) -> None:
        for occasion in self._occasions(weekday, start):
            self._taken[occasion][advertisement_id] += times

    def share_out(self, slots: Sequence[Slot], weekday: int) -> None:
        """A round's last slot has no choice, so those to which it matters most choose first."""

        def need(slot: Slot, each: Advertisement) -> int:
            return sum(self._behind(each, occasion) for occasion in self._occasions(weekday, slot.start))

        for slot in sorted(slots, key=lambda slot: -max(need(slot, each) for each in self._suiting)):
            due = [each for each in self._in_line() if self._behind(each, "ever") > 0]
            slot.advertisement = max(due, key=partial(need, slot))
            self.count(slot.advertisement.pk, weekday, slot.start)

    def _in_line(self) -> list[Advertisement]:
        """Each round, another is first to win a tie."""
        first = self._taken["ever"].total() // self._round % len(self._suiting)
        return [*self._suiting[first:], *self._suiting[:first]]

    def _behind(self, advertisement: Advertisement, occasion: object) -> int:
        """How far it would be behind if the next slot went to another. One slot counts `_round`."""
        taken = self._taken[occasion]
        return (taken.total() + 1) * advertisement.rotation - taken[advertisement.pk] * self._round

    @staticmethod
    def _occasions(weekday: int, start: int) -> list[object]:
        return ["ever", weekday, *((length, start // length) for length in STRETCHES)]


def follow_changes(advertisers: Collection[int]) -> None:
    """Update these advertisers' coming slots. The caller holds every channel's lock."""
    library = Library(advertisers)
    coming = Schedule.objects.approved().for_lists().filter(date__gte=timezone.now().date() - 2 * ONE_DAY)
    for schedule in coming:
        slots = schedule.slots.filter(advertiser__in=advertisers, start__gt=schedule.day.seconds_gone())
        assign(schedule, slots.filter(play=None), library)


def assign(schedule: Schedule, slots: Iterable[Slot], library: Library) -> None:
    """A slot keeps its advertisement for as long as the same ones take turns in it."""
    any_length = set(schedule.shares.filter(whole_spots=False).values_list(*LINE_KEY))
    suiting_for, dates = cache(library.suiting), SlotDates([schedule], library.dated())
    changed: list[Slot] = []
    turns: dict[int | None, Turns] = {}
    waiting: dict[int | None, list[Slot]] = defaultdict(list)
    for slot in slots:
        is_exact, on = slot.line_key not in any_length, dates.of(schedule, slot.line_key, slot.start)
        suiting = suiting_for(slot.advertiser_id, slot.campaign, slot.length, is_exact, on)
        if slot.rotation != (key := _key(slot.campaign, suiting)):
            slot.rotation, slot.advertisement = key, suiting[0] if suiting else None
            changed.append(slot)
            if len(suiting) > 1:
                turns.setdefault(key, Turns(suiting))
                waiting[key].append(slot)
    _recall(turns, schedule, {own[0].advertiser_id for own in waiting.values()})
    for key, own in waiting.items():
        turns[key].share_out(own, schedule.date.isoweekday())
    bulk.updating(Slot, changed, ["advertisement_id", "rotation"])()


def _key(campaign: str, suiting: Sequence[Advertisement]) -> int | None:
    """Turns begin afresh when this changes, so that a new advertisement does not have to catch up."""
    return (
        crc32(repr([campaign, [(each.pk, each.rotation) for each in suiting]]).encode()) if suiting else None
    )


def _recall(turns: dict[int | None, Turns], schedule: Schedule, advertisers: set[int]) -> None:
    """Count the turns that have been taken on the approved days around this one."""
    near = schedule.channel.schedules.approved().filter(
        date__range=(schedule.date - MEMORY, schedule.date + MEMORY)
    )
    slots = Slot.objects.filter(schedule__in=near, advertiser__in=advertisers, rotation__in=list(turns))
    counts = slots.values_list(
        "rotation", "advertisement", "schedule__date__iso_week_day", F("start") / QUARTER
    ).annotate(Count("pk"))
    for key, advertisement_id, weekday, quarter, times in counts.order_by():
        turns[key].count(advertisement_id, weekday, quarter * QUARTER, times)


def keep_past_carts(advertisers: Iterable[int]) -> None:
    """Before an advertiser's cart changes, write the old one into the slots that have aired."""
    for advertiser in Advertiser.objects.filter(pk__in=list(advertisers)).exclude(cart=""):
        _aired(advertiser).filter(cart=None).update(cart=advertiser.cart)


def _aired(advertiser: Advertiser) -> QuerySet[Slot]:
    since, approved = timezone.now().date() - 2 * ONE_DAY, Schedule.objects.approved().for_lists()
    aired = Q(schedule__date__lt=since) | Q(play__isnull=False)
    for schedule in approved.filter(date__range=(since, since + 3 * ONE_DAY)):
        aired |= Q(schedule=schedule, start__lte=schedule.day.seconds_gone())
    return advertiser.slots.filter(aired, schedule__in=approved)
