"""A channel's week, and planning its days."""

from datetime import date, timedelta

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from scheduler.clock import dates_from
from scheduler.formats.spelling import read_date
from scheduler.forms.planning import PlanForm
from scheduler.models import Channel
from scheduler.views.access import SignedIn, operators_only
from scheduler.views.feeds import subscription
from scheduler.views.refusals import refusal_on
from scheduler.workflows import planning

WEEK = timedelta(days=7)


@operators_only
def week(request: SignedIn, slug: str) -> HttpResponse:
    channel = get_object_or_404(Channel, slug=slug)
    try:
        first = read_date(request.GET["from"]) if request.GET.get("from") else channel.clock.today()
    except ValueError as error:
        raise Http404 from error
    dates = dates_from(first, 7)
    schedules = channel.schedules.brief().filter(date__in=dates)
    context = {
        "channel": channel,
        "days": [(on, [s for s in schedules if s.date == on]) for on in dates],
        "earlier": first - WEEK,
        "later": first + WEEK,
        "feed": subscription(request, channel),
    }
    return render(request, "channels/week.html", context)


@operators_only
def day(request: SignedIn, slug: str, on: date) -> HttpResponse:
    channel = get_object_or_404(Channel, slug=slug)
    form = PlanForm(request.POST or None)
    if form.is_valid():
        with refusal_on(form):
            return redirect(planning.queue(channel, [on], by=request.user, **form.cleaned_data)[0])
    versions = channel.schedules.brief().filter(date=on).select_related("created_by", "approved_by")
    context = {
        "channel": channel,
        "date": on,
        "form": form,
        "versions": versions,
        "day": channel.clock.day(on),
        "pins": channel.pins.filter(date=on).select_related("advertiser"),
    }
    return render(request, "schedules/day.html", context)
