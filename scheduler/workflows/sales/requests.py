"""Filing, changing and withdrawing requests."""

from collections.abc import Sequence
from itertools import chain

from django.db import transaction
from django.utils import timezone

from scheduler.errors import Refused
from scheduler.formats.spelling import name_key, write_length
from scheduler.models import Advertiser, Request, Window
from scheduler.wording import spots_in_words, window_in_words
from scheduler.workflows import change_log
from scheduler.workflows.sales import request_limits, slot_limit, spot_lengths, station_limits


class Overlapping(Refused):
    """A campaign has one request a day on a channel. An advertiser's campaigns split its shares."""

    def __init__(self, other: Request) -> None:
        self.other = other
        super().__init__(f"These dates overlap the request from {other} on the same channel.")


@transaction.atomic
def save_request(request: Request, windows: Sequence[Window]) -> None:
    channel = request.channel.lock()
    channel.refuse_if_archived()
    if Advertiser.objects.get(pk=request.advertiser_id).archived:
        raise Refused(f"{request.advertiser} is archived and cannot ask for airtime.")
    stored = channel.requests.active().filter(pk=request.pk).first()
    if request.pk and not stored:
        raise Refused("This request has been withdrawn. Make a new request instead.")
    request.campaign = campaign_as_stored(request)
    if not would_change(request, windows):  # as when it was sent twice
        if request.pk:
            request.save(update_fields=station_limits.FIELDS)
        return
    before = (stored.min_length, stored.whole_spots) if stored else None
    if cause := spot_lengths.refusal(channel, request, before):
        raise Refused(cause)

    if stored and stored.last_day != request.last_day:
        request.put_back_on_air()
    stored_as = request.pk
    grown = [] if stored and _is_within(stored, request, windows) else [request]
    verb = "Changed" if stored_as else "Filed"
    change_log.note(
        f"{verb} the request of {request.party}: {_in_words(request, windows)}.", channel, request.advertiser
    )
    request.save()
    request.windows.all().delete()
    for window in windows:
        window.request = request
    Window.objects.bulk_create(windows)
    for _, cause in chain(request_limits.refusals(channel, grown), slot_limit.refusals(channel, [request])):
        request.pk = stored_as  # a new row is rolled back, and the form must not link to it
        raise Refused(cause)


def _is_within(stored: Request, request: Request, windows: Sequence[Window]) -> bool:
    """Whether a change adds no day and no window."""
    same_days = stored.first_day <= request.first_day and request.last_day <= stored.last_day
    return same_days and len(windows) <= stored.windows.count()


def campaign_as_stored(request: Request) -> str:
    """“Spring sale” and “spring  sale” are one campaign."""
    names = (
        Request.objects.filter(advertiser=request.advertiser).values_list("campaign", flat=True).distinct()
    )
    return next((name for name in names if name_key(name) == name_key(request.campaign)), request.campaign)


def would_change(request: Request, windows: Sequence[Window]) -> bool:
    """False if its campaign has just this request already. Refuses one that overlaps any other."""
    own = request.channel.requests.active().filter(advertiser=request.advertiser, campaign=request.campaign)
    for other in own.overlapping(request.first_day, request.last_day):
        same_dates = (other.first_day, other.last_day) == (request.first_day, request.last_day)
        if request.pk in (None, other.pk) and same_dates and other.already_says(request, windows):
            return False
        if other.pk != request.pk:
            raise Overlapping(other)
    return True


@transaction.atomic
def withdraw(request: Request, as_station: bool = True) -> None:
    """Take a request out of future planning. Slots that are already approved stand."""
    request.channel.lock()
    ending = {"withdrawn_at": timezone.now()} | ({"station_until": None} if as_station else {})
    if Request.objects.active().filter(pk=request.pk).update(**ending):
        change_log.note(
            f"Withdrew the request of {request.party} from {request}.", request.channel, request.advertiser
        )


def _in_words(request: Request, windows: Sequence[Window]) -> str:
    parts = [
        str(request),
        f"{'exactly' if request.whole_spots else 'at least'} {write_length(request.min_length)}",
    ]
    if request.spots_per_week:
        parts.append(f"{spots_in_words(request.spots_per_week)} a week{', promised' * request.promised}")
    if request.max_per_break:
        parts.append(f"at most {request.max_per_break} a break")
    if request.max_total:
        parts.append(f"up to {write_length(request.max_total)} a day")
    return "; ".join([*parts, *map(window_in_words, windows)])
