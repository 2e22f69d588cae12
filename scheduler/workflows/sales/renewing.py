"""Asking for the same again."""

from copy import copy
from datetime import date

from scheduler.clock import LATEST, ONE_DAY
from scheduler.errors import Refused
from scheduler.models import Request, Window


def renewal(request: Request) -> tuple[Request, list[Window]]:
    """An unsaved request like this one and as long, from the first open day after it."""
    channel = request.channel
    first = max(request.last_day + ONE_DAY, channel.first_open_day() or channel.clock.today() + ONE_DAY)
    if first > LATEST:
        raise Refused("This request already runs to the last day that can be planned.")
    again = following(
        request, first, min(LATEST, first + ((request.ordered_until or request.last_day) - request.first_day))
    )
    again.withdrawn_at, again.station_until = None, request.station_until and again.last_day
    windows = [
        Window(days=w.days, start=w.start, end=w.end, programme=w.programme) for w in request.windows.all()
    ]
    return again, windows


def following(request: Request, first_day: date, last_day: date) -> Request:
    """An unsaved copy with other dates."""
    again = copy(request)
    again.pk, again.first_day, again.last_day, again._state.adding = None, first_day, last_day, True
    again.put_back_on_air()
    again.written_off = 0
    again.__dict__.pop("_prefetched_objects_cache", None)
    return again
