"""An advertiser's own page. It shows approved schedules only, and nobody else's part of them."""

from django.http import HttpResponse
from django.shortcuts import render

from scheduler.models import Status
from scheduler.views import air_weeks, fairness, placed
from scheduler.views.access import SignedIn, own_advertiser
from scheduler.views.feeds import subscription
from scheduler.workflows.advertising import lacking
from scheduler.workflows.planning import out_of_date


def show(request: SignedIn, pk: int) -> HttpResponse:
    advertiser = own_advertiser(request, pk)
    active = advertiser.requests.active().select_related("channel").prefetch_related("windows", "earlier")
    requests = list(active.order_by("-last_day"))
    given = placed.of_requests(requests, with_drafts=request.user.is_operator)
    last = {(asked.channel_id, asked.campaign): asked for asked in reversed(requests)}.values()
    rows = [(asked, given.get(asked.pk), asked in last) for asked in requests]
    ended = {
        asked for asked in requests if asked.last_day < asked.channel.clock.today() and asked not in last
    }
    weeks = air_weeks.weeks_of(advertiser, requests)
    context = {
        "advertiser": advertiser,
        "headline": air_weeks.headline(weeks),
        "weeks": weeks,
        "has_aired": not weeks and advertiser.slots.filter(schedule__status=Status.APPROVED).exists(),
        "fairness": fairness.of_advertiser(advertiser),
        "requests": [row for row in rows if row[0] not in ended],
        "ended": [row for row in rows if row[0] in ended],
        "feed": subscription(request, advertiser),
        "empty_spots": lacking.empty_spots(advertiser),
        "out_of_date": out_of_date.in_feed(advertiser),
    }
    return render(request, "advertisers/airtime.html", context)
