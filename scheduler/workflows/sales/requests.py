"""Filing, changing and withdrawing requests."""

from collections.abc import Sequence

from django.db import transaction
from django.utils import timezone

from scheduler.errors import Refused
from scheduler.formats.spelling import write_days, write_end, write_length, write_time
from scheduler.models import Advertiser, Request, Window
from scheduler.workflows import change_log
from scheduler.workflows.sales import slot_limit


class Overlapping(Refused):
    """An advertiser has one request a day on a channel, so it cannot gain airtime by asking twice."""

    def __init__(self, other: Request) -> None:
        self.other = other
        super().__init__(f"These dates overlap the request from {other} on the same channel.")


@transaction.atomic
def save_request(request: Request, windows: Sequence[Window]) -> None:
    channel = request.channel.lock()
    channel.refuse_if_archived()
    if Advertiser.objects.get(pk=request.advertiser_id).archived:
        raise Refused(f"{request.advertiser} is archived and cannot ask for airtime.")
    active = channel.requests.active().filter(advertiser=request.advertiser)
    if request.pk and not active.filter(pk=request.pk).exists():
        raise Refused("This request has been withdrawn. Make a new request instead.")
    if other := active.overlapping(request.first_day, request.last_day).exclude(pk=request.pk).first():
        same_dates = (other.first_day, other.last_day) == (request.first_day, request.last_day)
        if not request.pk and same_dates and other.already_says(request.limits, windows):
            return  # the form was sent twice
        raise Overlapping(other)

    stored_as = request.pk
    verb = "Changed" if stored_as else "Filed"
    change_log.note(f"{verb} the request of {request.advertiser}: {_in_words(request, windows)}.", channel)
    request.save()
    request.windows.all().delete()
    for window in windows:
        window.request = request
    Window.objects.bulk_create(windows)
    for _, cause in slot_limit.refusals(channel, [request]):
        request.pk = stored_as  # a new row is rolled back, and the form must not link to it
        raise Refused(cause)


@transaction.atomic
def withdraw(request: Request) -> None:
    """Take a request out of future planning. Slots that are already approved stand."""
    request.channel.lock()
    if Request.objects.active().filter(pk=request.pk).update(withdrawn_at=timezone.now()):
        change_log.note(f"Withdrew the request of {request.advertiser} from {request}.", request.channel)


def _in_words(request: Request, windows: Sequence[Window]) -> str:
    parts = [
        str(request),
        f"{'exactly' if request.whole_spots else 'at least'} {write_length(request.min_length)}",
    ]
    if request.max_per_break:
        parts.append(f"at most {request.max_per_break} a break")
    if request.max_total:
        parts.append(f"up to {write_length(request.max_total)} a day")
    for window in windows:
        times = (
            f"during {window.programme}"
            if window.programme
            else f"{write_time(window.start)}–{write_end(window.end)}"
        )
        parts.append(f"{write_days(window.days)} {times}")
    return "; ".join(parts)
