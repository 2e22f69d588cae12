"""An advertiser's own page. It shows approved schedules only, and nobody else's part of them."""

from collections import defaultdict
from dataclasses import dataclass

from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone

from allocation.intervals import Interval, merge
from scheduler.clock import HOUR, ONE_DAY
from scheduler.models import Advertiser, Request, Schedule, Share, Slot, Status
from scheduler.views.access import SignedIn, own_advertiser
from scheduler.views.feeds import subscription
from scheduler.workflows.inputs import wanted_time


@dataclass(frozen=True)
class AirDay:
    share: Share
    slots: list[Slot]
    wanted: list[Interval]

    @property
    def ticks(self) -> range:
        return range(0, self.share.schedule.day.length - HOUR, 4 * HOUR)


def show(request: SignedIn, pk: int) -> HttpResponse:
    advertiser = own_advertiser(request, pk)
    requests = advertiser.requests.standing().select_related("channel").prefetch_related("windows")
    requests = requests.order_by("-last_day")
    context = {
        "advertiser": advertiser,
        "days": _coming_days(advertiser, list(requests)),
        "requests": requests,
        "feed": subscription(request, advertiser),
    }
    return render(request, "advertisers/airtime.html", context)


def _coming_days(advertiser: Advertiser, requests: list[Request]) -> list[AirDay]:
    now = timezone.now()
    # Two days back covers every zone and day start; the schedule's own clock decides below.
    approved = {"schedule__status": Status.APPROVED, "schedule__date__gte": now.date() - 2 * ONE_DAY}
    slots = defaultdict(list)
    for slot in advertiser.slots.filter(**approved):
        slots[slot.schedule_id].append(slot)
    shares = (
        advertiser.shares.filter(**approved)
        .select_related("schedule__channel")
        .defer("schedule__problem", "schedule__audit")
        .order_by("schedule__date", "schedule__channel__name")
    )
    return [
        AirDay(share, slots[share.schedule_id], _wanted(share.schedule, requests))
        for share in shares
        if share.schedule.day.end > now
    ]


def _wanted(schedule: Schedule, requests: list[Request]) -> list[Interval]:
    here = [asked for asked in requests if asked.channel_id == schedule.channel_id]
    return merge(
        span for asked in here for span in wanted_time(schedule.day, asked, list(asked.windows.all()))
    )
