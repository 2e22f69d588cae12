"""An operator's first page: what needs doing on every channel, and the button that does it."""

from operator import attrgetter

from django.http import HttpResponse
from django.shortcuts import render

from scheduler.clock import dates_from
from scheduler.models import Channel
from scheduler.views.access import SignedIn, operators_only
from scheduler.views.board_days import board_days
from scheduler.views.first_steps import first_steps
from scheduler.views.today import airing, planning

DAYS = 7


@operators_only
def show(request: SignedIn) -> HttpResponse:
    channels = list(Channel.objects.filter(archived=False))
    weeks = {channel: board_days(channel, dates_from(channel.clock.today(), DAYS)) for channel in channels}
    items = [*airing.waiting_advertisements(), *airing.owed(channels)]
    for channel, days in weeks.items():
        items += [*planning.items(channel, days), *airing.lacking(channel, days), *airing.unloaded(channel)]
    context = {
        "items": sorted(items, key=attrgetter("kind")),
        "weeks": weeks.items(),
        "under_way": any(day.latest and day.latest.under_way for days in weeks.values() for day in days),
        "steps": first_steps(channels[0] if channels else None) if len(channels) < 2 else [],
    }
    return render(request, "today.html", context)
