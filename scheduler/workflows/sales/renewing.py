"""Asking for the same again."""

from scheduler.clock import LATEST, ONE_DAY
from scheduler.errors import Refused
from scheduler.models import Request, Window
from scheduler.workflows.sales import station_limits


def renewal(request: Request) -> tuple[Request, list[Window]]:
    """An unsaved request like this one and as long, from the first open day after it."""
    channel = request.channel
    first = max(request.last_day + ONE_DAY, channel.first_open_day() or channel.clock.today() + ONE_DAY)
    if first > LATEST:
        raise Refused("This request already runs to the last day that can be planned.")
    last = min(LATEST, first + ((request.ordered_until or request.last_day) - request.first_day))
    limits = {name: getattr(request, name) for name in station_limits.FIELDS}
    again = Request(
        advertiser=request.advertiser, channel=channel, campaign=request.campaign, **request.terms, **limits
    )
    again.first_day, again.last_day, again.station_until = first, last, request.station_until and last
    windows = [
        Window(days=w.days, start=w.start, end=w.end, programme=w.programme) for w in request.windows.all()
    ]
    return again, windows
