"""Which line of its order a request is.

Requests that run at the same time on a channel are different lines. One that follows another, as a renewal
does, can be the same line.
"""

from collections.abc import Iterable, Sequence
from itertools import count

from django.db.models import Max

from allocation.intervals import intersect
from scheduler.errors import Refused
from scheduler.formats.spelling import name_key
from scheduler.models import Pin, Request, Share, Slot, Window
from scheduler.workflows.sales.hours_grid import in_week
from scheduler.workflows.station.day_inputs import Asked


class Overlapping(Refused):
    """The same length at the same times is more often a change, or a slip, than another line."""

    def __init__(self, other: Request) -> None:
        self.other = other
        super().__init__(f"These dates overlap the request from {other}, for the same length and times.")


def doubles(one: Asked, other: Asked) -> bool:
    """Whether both ask for the same length at some same time, their dates aside."""
    if one[0].min_length != other[0].min_length:
        return False
    titles = [{w.programme.casefold() for w in windows if w.programme} for _, windows in (one, other)]
    hours = [in_week(w for w in windows if not w.programme) for _, windows in (one, other)]
    return bool(titles[0] & titles[1] or intersect(*hours))


def first_free(taken: Iterable[int]) -> int:
    lines = set(taken)
    return next(line for line in count(1) if line not in lines)


def choose(request: Request, windows: Sequence[Window], as_line: bool = False) -> Request | None:
    """Give a request its campaign's stored name and a line. Returns the one on file that is just the same.

    One that doubles another is refused, unless it is meant `as_line`. A stored one that grows into the dates
    of its line's next request gets a new line, which `move` has to follow.
    """
    own = Request.objects.filter(advertiser=request.advertiser)
    names = own.values_list("campaign", flat=True).distinct()
    request.campaign = next((n for n in names if name_key(n) == name_key(request.campaign)), request.campaign)
    own = own.filter(channel=request.channel, campaign=request.campaign)
    meeting = list(own.on_file().overlapping(request.first_day, request.last_day).prefetch_related("windows"))
    for other in meeting:
        same_dates = (other.first_day, other.last_day) == (request.first_day, request.last_day)
        could_be_it = other.pk == request.pk if request.pk else request.line in (1, other.line)
        if could_be_it and same_dates and other.already_says(request, windows):
            request.line = other.line
            return other
    others = [other for other in meeting if other.pk != request.pk]
    in_its_line = [other for other in others if other.line == request.line]
    may_double = as_line and not request.pk
    for other in in_its_line if request.pk else others:
        if not may_double and doubles((request, windows), (other, list(other.windows.all()))):
            raise Overlapping(other)
    if in_its_line and request.pk:
        request.line = unused(request)
    elif in_its_line:
        request.line = first_free(other.line for other in others)
    return None


def unused(request: Request) -> int:
    """A line that its order has never had on its channel."""
    own = Request.objects.filter(order=request.order_id, channel=request.channel_id)
    return int(own.aggregate(last=Max("line"))["last"]) + 1


def move(request: Request, was: int) -> None:
    """A request has a new line, and takes its slots, shares and pins along."""
    Slot.objects.filter(advertiser=request.advertiser, request=request).update(line=request.line)
    shares = Share.objects.filter(advertiser=request.advertiser, request=request)
    pins = Pin.objects.filter(**request.whose | {"line": was}, channel=request.channel_id)
    pins.filter(date__in=shares.values("schedule__date")).update(line=request.line)
    shares.update(line=request.line)
