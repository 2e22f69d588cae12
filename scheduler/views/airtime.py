"""An advertiser's own page. It shows approved schedules only, and nobody else's part of them."""

from collections import defaultdict
from dataclasses import dataclass

from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone

from scheduler.clock import ONE_DAY
from scheduler.models import Advertiser, Share, Slot, Status
from scheduler.views.access import SignedIn, own_advertiser
from scheduler.views.feeds import subscription


@dataclass(frozen=True)
class AirDay:
    share: Share
    slots: list[Slot]


def show(request: SignedIn, pk: int) -> HttpResponse:
    advertiser = own_advertiser(request, pk)
    requests = advertiser.requests.standing().select_related("channel").prefetch_related("windows")
    context = {
        "advertiser": advertiser,
        "days": _coming_days(advertiser),
        "requests": requests.order_by("-last_day"),
        "feed": subscription(request, advertiser),
    }
    return render(request, "advertisers/airtime.html", context)


def _coming_days(advertiser: Advertiser) -> list[AirDay]:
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
    return [AirDay(share, slots[share.schedule_id]) for share in shares if share.schedule.day.end > now]
