"""Taking an advertiser off the air, as when it has stopped paying."""

from dataclasses import dataclass
from datetime import date

from django.db import transaction
from django.db.models import Q, QuerySet
from django.db.models.functions import Coalesce
from django.utils import timezone

from allocation.intervals import intersect
from scheduler.clock import ONE_DAY
from scheduler.habits import dated
from scheduler.models import Advertiser, Channel, Request, Schedule, User
from scheduler.models.schedules import Entry
from scheduler.workflows import change_log
from scheduler.workflows.changing.cuts import (
    Cut,
    Removal,
    carried_out,
    first_free_second,
    with_windows,
)
from scheduler.workflows.ledger.posting import changing
from scheduler.workflows.saving.batches import lock_channels


@dataclass(frozen=True)
class Takeoff:
    """From a broadcast day on, or else from now. With `request`, only that one and its slots."""

    advertiser: Advertiser
    since: date | None = None
    request: Request | None = None

    def __str__(self) -> str:
        return str(self.request.party if self.request else self.advertiser)

    def preview(self) -> Removal:
        cuts, pins = [], []
        _, last = self._reach()
        for channel, first in self._channels():
            days = Q(date__range=(first, last))
            heard = channel.schedules.approved().filter(
                days, pk__in=self.advertiser.shares.values("schedule")
            )
            cuts += [self._cut(approved) for approved in heard]
            pins += [
                pin
                for pin in channel.pins.filter(days, self._own()).select_related("advertiser")
                if pin.start > channel.clock.day(pin.date).seconds_gone()
            ]
        return Removal([cut for cut in cuts if not cut.is_empty], pins)

    def requests(self) -> list[Request]:
        """Those that it ends."""
        return [request for channel, first in self._channels() for request in self._running(channel, first)]

    @transaction.atomic
    def carry_out(self, by: User | None = None) -> Removal:
        lock_channels()
        removal, ended = self.preview(), 0
        with carried_out(removal, f"The station took {self} off the air.", by):
            for channel, first in self._channels():
                with changing(channel, [self.advertiser.pk]):
                    ended += self._end_requests(channel, first)
        if ended or removal.cuts:
            since = f" from {dated(self.since)}" if self.since else ""
            change_log.note(
                f"Took {self} off the air{since}. "
                f"Requests ended: {ended}. Slots removed: {removal.slot_count}."
            )
        return removal

    def _end_requests(self, channel: Channel, first: date) -> int:
        """Returns how many."""
        running, eve = self._running(channel, first), first - ONE_DAY
        ended = running.filter(first_day__gte=first).update(withdrawn_at=timezone.now(), station_until=None)
        ended += running.count()
        # One that ends on the eve can still reach into the day, by a window that runs past its start.
        ending = self._running(channel, eve).filter(Q(off_from=None) | Q(off_from__gt=first))
        until = Coalesce("ordered_until", "last_day")
        ending.update(off_from=first, ordered_until=until, last_day=eve, station_until=eve)
        return ended

    def _channels(self) -> list[tuple[Channel, date]]:
        """Each channel on which it has ever asked, and the first broadcast day that it loses there."""
        asked = self.advertiser.requests.filter(Q(pk=self.request.pk) if self.request else Q())
        earliest = max(self.since or date.min, self._reach()[0])
        return [
            (c, max(earliest, c.clock.today()))
            for c in Channel.objects.filter(pk__in=asked.values("channel"))
        ]

    def _reach(self) -> tuple[date, date]:
        """The first and last broadcast day whose slots can go.

        Small hours and late windows bring a request into the day before or after its dates. Such a day
        is left alone if another request of the campaign can be heard in it too.
        """
        if not (request := self.request):
            return date.min, date.max
        others = request.channel.requests.filter(self._own()).exclude(pk=request.pk)

        def is_shared(on: date) -> bool:
            return others.overlapping(on - ONE_DAY, on + ONE_DAY).exists()

        before, after = request.first_day - ONE_DAY, request.last_day + ONE_DAY
        return (
            request.first_day if is_shared(before) else before,
            request.last_day if is_shared(after) else after,
        )

    def _running(self, channel: Channel, first: date) -> QuerySet[Request]:
        running = channel.requests.active().filter(self._own(), last_day__gte=first)
        return running.filter(pk=self.request.pk) if self.request else running

    def _own(self) -> Q:
        return Q(advertiser=self.advertiser) & (Q(campaign=self.request.campaign) if self.request else Q())

    def _cut(self, approved: Schedule) -> Cut:
        since = first_free_second(approved)
        names = set(approved.shares.filter(self._own()).values_list("name", flat=True))
        slots = approved.slots.filter(self._own()).select_related("advertiser")
        aired = [(slot.start, slot.end) for slot in slots if slot.start < since]

        def left_of(entry: Entry) -> list[tuple[int, int]]:
            windows = [(start, end) for start, end in entry["windows"]]
            return intersect(windows, aired) if entry["name"] in names else windows

        return Cut(
            approved,
            [slot for slot in slots if slot.start >= since],
            approved.problem | {"advertisers": with_windows(approved.entries, left_of)},
            with_windows(approved.uncut, left_of),
        )
