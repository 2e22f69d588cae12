"""Limits that an operator set on a request. An advertiser may go below them, but not above."""

from scheduler.errors import Refused
from scheduler.formats.spelling import write_length
from scheduler.models import Request
from scheduler.wording import spots_in_words

LIMITS = ("max_per_break", "max_total", "spots_per_week")
FIELDS = (*(f"station_{name}" for name in LIMITS), "station_until")

Limits = tuple[int | None, ...]
NONE: Limits = (None,) * len(LIMITS)


def limits_of(request: Request) -> Limits:
    return tuple(getattr(request, name) for name in LIMITS)


def note_as_station(request: Request, before: Limits) -> None:
    """An operator has had a request's limits before it. Those that it changed are now the station's."""
    for name, old, new in zip(LIMITS, before, limits_of(request), strict=True):
        if new != old:
            setattr(request, f"station_{name}", new)
    request.station_until = request.last_day


def hold_to_them(request: Request) -> None:
    """Refuse an advertiser's request that passes them, and hand them on to one that does not.

    They outlast shortening and withdrawing, so that asking afresh is no way round them.
    """
    limited = Request.objects.filter(
        channel=request.channel,
        advertiser=request.advertiser,
        first_day__lte=request.last_day,
        station_until__gte=request.first_day,
    )
    stored = Request.objects.filter(pk=request.pk)
    for other in (limited.filter(campaign=request.campaign) | stored).exclude(station_until=None):
        for name in LIMITS:
            if most := getattr(other, f"station_{name}"):
                _refuse_above(name, getattr(request, name), most)
                setattr(request, f"station_{name}", min(most, getattr(request, f"station_{name}") or most))
        request.station_until = max(request.last_day, other.station_until or request.last_day)
    daily = limited.exclude(station_max_total=None).values_list("station_max_total", flat=True)
    _refuse_above_together(request, sum(filter(None, daily)))


def _refuse_above(name: str, asked: int | None, most: int) -> None:
    if not asked or asked > most:
        limit = {
            "max_per_break": f"{spots_in_words(most)} in a break",
            "max_total": f"{write_length(most)} a day",
            "spots_per_week": f"{spots_in_words(most)} a week",
        }[name]
        raise Refused(
            f"The station has set a limit of {limit}. Ask for no more, or ask the station to raise it."
        )


def _refuse_above_together(request: Request, most: int) -> None:
    """A daily limit holds for the advertiser, so a second campaign has to come out of it."""
    others = request.channel.requests.active().filter(advertiser=request.advertiser)
    others = others.overlapping(request.first_day, request.last_day).exclude(campaign=request.campaign)
    if not most or (request.pk and request.station_until):
        return
    taken = sum(filter(None, others.values_list("max_total", flat=True)))
    if not request.max_total or request.max_total + taken > most:
        raise Refused(
            f"The station has set a limit of {write_length(most)} a day for all of your campaigns together. "
            "Give each campaign its part of that as its most airtime per day, or ask the station to raise it."
        )
