"""Limits that an operator set on a request. An advertiser may go below them, but not above."""

from math import inf

from django.db.models import Max, Min, Q

from scheduler.errors import Refused
from scheduler.formats.spelling import write_length
from scheduler.models import Request
from scheduler.models.terms import NUMBERS
from scheduler.wording import spots_in_words

LIMITS = ("max_per_break", "max_total", *NUMBERS.values())
FIELDS = (*(f"station_{name}" for name in LIMITS), "station_until")

Limits = tuple[int | None, ...]


def limits_of(request: Request) -> Limits:
    return tuple(getattr(request, name) for name in LIMITS)


def note_as_station(request: Request, before: Limits) -> None:
    """An operator is saving a request. The limits that differ from `before` become the station's."""
    for name, old, new in zip(LIMITS, before, limits_of(request), strict=True):
        if new != old:
            setattr(request, f"station_{name}", new)
    request.station_until = request.last_day


def hold_to_them(request: Request) -> None:
    """Refuse an advertiser's request that exceeds the station's limits, or else copy them onto it.

    They outlast shortening and withdrawing, so that asking afresh is no way round them.
    """
    limited = Request.objects.filter(
        channel=request.channel,
        advertiser=request.advertiser,
        first_day__lte=request.last_day,
        station_until__gte=request.first_day,
    )
    stored = Request.objects.filter(pk=request.pk)
    for other in (limited.filter(**request.whose) | stored).exclude(station_until=None):
        for name in LIMITS:
            if most := getattr(other, f"station_{name}"):
                _refuse_above(name, getattr(request, name), most)
                setattr(request, f"station_{name}", min(most, getattr(request, f"station_{name}") or most))
        request.station_until = max(request.last_day, other.station_until or request.last_day)
    if request.whole_spots and not stored:
        for other in limited.exclude(station_max_per_break=None):
            _refuse_above("max_per_break", request.max_per_break, other.station_max_per_break or 0)
    for name in LIMITS[1:]:
        _refuse_above_together(name, request, stored.first())


def _refuse_above(name: str, asked: int | None, most: int) -> None:
    if not asked or asked > most:
        raise Refused(
            f"The station has set a limit of {_in_words(name, most)}. "
            "Ask for no more, or ask the station to raise it."
        )


def _refuse_above_together(name: str, request: Request, stored: Request | None) -> None:
    """A second campaign or line has to come out of the same limit. A promise limits no other."""
    counted = Q(promised=False) if name in NUMBERS.values() else Q()
    own = request.channel.requests.filter(counted, advertiser=request.advertiser)
    most, asked = own.station_limit(name, request.first_day, request.last_day), getattr(request, name) or inf
    is_within = stored and stored.first_day <= request.first_day and request.last_day <= stored.last_day
    if not most or (is_within and asked <= (getattr(stored, name) or inf)):
        return
    others = own.on_file().exclude(pk=request.pk)
    if name == "spots_in_all":  # such a limit is for all of its days together
        limited = own.filter(first_day__lte=request.last_day, station_until__gte=request.first_day)
        span = limited.exclude(station_spots_in_all=None).aggregate(
            first=Min("first_day"), last=Max("station_until")
        )
        others = others.overlapping(span["first"], span["last"])
    else:
        others = others.overlapping(request.first_day, request.last_day).exclude(**request.whose)
    if asked + sum(filter(None, others.values_list(name, flat=True))) > most:
        raise Refused(
            f"The station has set a limit of {_in_words(name, most)} for all of your campaigns together. "
            "Give each campaign its part of that, or ask the station to raise it."
        )


def _in_words(name: str, most: int) -> str:
    if name == "max_total":
        return f"{write_length(most)} a day"
    periods = {field: period.label for period, field in NUMBERS.items()}
    return f"{spots_in_words(most)} {periods.get(name, 'in a break')}"
