"""Taking an advertiser off the air, as when it has stopped paying."""

from dataclasses import dataclass
from datetime import date

from django.db import transaction
from django.db.models import Q, QuerySet
from django.db.models.functions import Coalesce
from django.utils import timezone

from allocation.intervals import intersect
from scheduler.clock import ONE_DAY
from scheduler.display_style import dated
from scheduler.models import Advertiser, Channel, Request, Schedule, User
from scheduler.models.schedules import Entry
from scheduler.workflows import change_log
from scheduler.workflows.changing.removing_slots import (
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
        shares = self.advertiser.shares.filter(self._of_the_request())
        dates = (self.request.first_day, self.request.last_day) if self.request else (date.min, date.max)
        for channel, first in self._channels():
            heard = channel.schedules.approved().filter(date__gte=first, pk__in=shares.values("schedule"))
            cuts += [self._cut(approved) for approved in heard]
            own = channel.pins.filter(self._own(), Q(date__range=dates) | Q(date__in=heard.values("date")))
            coming = own.filter(date__gte=first).select_related("advertiser")
            pins += [pin for pin in coming if pin.start > channel.clock.day(pin.date).seconds_gone()]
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
        channels = Channel.objects.filter(pk__in=asked.values("channel"))
        return [(channel, max(self.since or date.min, channel.clock.today())) for channel in channels]

    def _running(self, channel: Channel, first: date) -> QuerySet[Request]:
        running = (
            channel.requests.on_file().filter(self._own(), last_day__gte=first).select_related("advertiser")
        )
        return running.filter(pk=self.request.pk) if self.request else running

    def _own(self) -> Q:
        return Q(**self.request.whose) if self.request else Q(advertiser=self.advertiser)

    def _of_the_request(self) -> Q:
        return Q(request=self.request) if self.request else Q()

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
