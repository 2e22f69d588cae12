"""A channel's time for sale."""

from calendar import monthrange
from dataclasses import replace
from datetime import timedelta
from itertools import compress

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render

from scheduler.clock import EARLIEST, LATEST, ONE_DAY, dates_from, monday_of
from scheduler.models import Channel, Daypart
from scheduler.views.common.access import SignedIn, operators_only
from scheduler.views.planning.week import first_date
from scheduler.workflows.planning.for_sale import added, time_for_sale


@operators_only
def show(request: SignedIn, slug: str) -> HttpResponse:
    channel = get_object_or_404(Channel, slug=slug)
    on, is_month = first_date(request, channel), request.GET.get("span") == "month"
    if not EARLIEST + timedelta(days=7) <= on <= LATEST:
        raise Http404
    first, count = (on.replace(day=1), monthrange(on.year, on.month)[1]) if is_month else (monday_of(on), 7)
    dates = dates_from(first, count)
    dayparts = list(Daypart.objects.all())
    days = time_for_sale(channel, dates, dayparts)
    totals = [added(column) for column in zip(*(day.parts for day in days), strict=True)]
    shown = [total.offered for total in totals]  # a daypart without breaks needs no column
    context = {
        "channel": channel,
        "on": on,
        "span": "month" if is_month else "week",
        "dayparts": list(compress(dayparts, shown)),
        "days": [replace(day, parts=list(compress(day.parts, shown))) for day in days],
        "whole": added([day.whole for day in days]),
        "parts": list(compress(totals, shown)),
        "earlier": dates[0] - ONE_DAY,
        "later": dates[-1] + ONE_DAY,
    }
    return render(request, "sales/for_sale.html", context)
