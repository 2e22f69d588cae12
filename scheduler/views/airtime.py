"""An advertiser's own page. It shows approved schedules only, and nobody else's part of them."""

from collections import defaultdict
from dataclasses import dataclass

from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone

from allocation.intervals import Interval, merge
from scheduler.clock import HOUR, ONE_DAY
from scheduler.models import Advertiser, Request, Share, Slot, Status
from scheduler.models.schedules import LARGE
from scheduler.views import placed
from scheduler.views.access import SignedIn, own_advertiser
from scheduler.views.feeds import subscription
from scheduler.workflows.planning import out_of_date
from scheduler.workflows.station.airings import Airing, airings_in, programmes_during
from scheduler.workflows.station.day_inputs import wanted_time


@dataclass(frozen=True)
class AirDay:
    share: Share
    slots: list[Slot]
    wanted: list[Interval]
    airings: list[Airing]

    @property
    def programmes(self) -> list[Airing]:
        """Without those that run inside another, whose names would print over it."""
        shown: list[Airing] = []
        for airing in self.airings:
            if not shown or airing.start >= shown[-1].end:
                shown.append(airing)
        return shown

    @property
    def ticks(self) -> range:
        return range(0, self.share.schedule.day.length - HOUR, 4 * HOUR)


def show(request: SignedIn, pk: int) -> HttpResponse:
    advertiser = own_advertiser(request, pk)
    active = advertiser.requests.active().select_related("channel").prefetch_related("windows")
    requests = list(active.order_by("-last_day"))
    weeks = placed.of_requests(requests, with_drafts=request.user.is_operator)
    last = {(asked.channel_id, asked.campaign): asked for asked in reversed(requests)}
    context = {
        "advertiser": advertiser,
        "days": _coming_days(advertiser, requests),
        "requests": [(asked, weeks.get(asked.pk), asked in last.values()) for asked in requests],
        "feed": subscription(request, advertiser),
        "out_of_date": out_of_date.in_feed(advertiser),
    }
    return render(request, "advertisers/airtime.html", context)


def _coming_days(advertiser: Advertiser, requests: list[Request]) -> list[AirDay]:
    now = timezone.now()
    # Two days back covers every zone and day start; the schedule's own clock decides below.
    since = now.date() - 2 * ONE_DAY
    shares = (
        advertiser.shares.filter(schedule__status=Status.APPROVED, schedule__date__gte=since)
        .select_related("schedule__channel")
        .defer(*(f"schedule__{column}" for column in LARGE))
        .order_by("schedule__date", "schedule__channel__name", "campaign")
    )
    coming = [share for share in shares if share.schedule.day.end > now and share.due != 0]
    schedules = [share.schedule for share in coming]
    slots = defaultdict(list)
    for slot in advertiser.slots.filter(schedule__in=schedules):
        slots[slot.schedule_id, slot.campaign].append(slot)
    programmes = programmes_during({s.channel_id for s in schedules}, [s.day for s in schedules])
    days = []
    for share, schedule in zip(coming, schedules, strict=True):
        airings = airings_in(schedule.day, [p for p in programmes if p.channel_id == schedule.channel_id])
        here = [
            asked
            for asked in requests
            if (asked.channel_id, asked.campaign) == (schedule.channel_id, share.campaign)
        ]
        wanted = (span for r in here for span in wanted_time(schedule.day, r, list(r.windows.all()), airings))
        days.append(AirDay(share, slots[schedule.pk, share.campaign], merge(wanted), airings))
    return days
