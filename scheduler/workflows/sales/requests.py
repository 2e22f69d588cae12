"""Filing, changing, renewing and withdrawing requests."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from itertools import chain

from django.db import transaction
from django.utils import timezone

from scheduler.clock import LATEST, ONE_DAY
from scheduler.errors import Refused
from scheduler.formats.spelling import name_key
from scheduler.habits import dated
from scheduler.models import Advertiser, EarlierTerms, Request, Window
from scheduler.wording import terms_in_words, window_in_words
from scheduler.workflows import change_log
from scheduler.workflows.ledger.posting import changing
from scheduler.workflows.sales import request_limits, slot_limit, station_limits


class Overlapping(Refused):
    """A campaign has one request a day on a channel. An advertiser's campaigns split its shares."""

    def __init__(self, other: Request) -> None:
        self.other = other
        super().__init__(f"These dates overlap the request from {other} on the same channel.")


@contextmanager
def all_or_nothing(request: Request) -> Iterator[None]:
    """Hold the channel's lock. A refusal undoes all, so the request must forget any key that it got."""
    kept = request.pk, request.first_day
    try:
        with transaction.atomic():
            request.channel = request.channel.lock()
            yield
    except Refused:
        request.pk, request.first_day = kept
        raise


def save_request(request: Request, windows: Sequence[Window], since: date | None = None) -> bool:
    """Returns whether anything changed. Without `since`, a change applies to all that has not aired."""
    with all_or_nothing(request):
        channel = request.channel
        channel.refuse_if_archived()
        if Advertiser.objects.get(pk=request.advertiser_id).archived:
            raise Refused(f"{request.advertiser} is archived and cannot ask for airtime.")
        stored = channel.requests.active().filter(pk=request.pk).first()
        if request.pk and not stored:
            raise Refused("This request has been withdrawn. Make a new request instead.")
        request.campaign = campaign_as_stored(request)
        if not would_change(request, windows) and not _moves_a_change(stored, since):  # as when sent twice
            if request.pk:
                request.save(update_fields=station_limits.FIELDS)
            return False
        before = (stored.min_length, stored.whole_spots) if stored else None
        if cause := request_limits.unsold_length(channel, request, before):
            raise Refused(cause)
        with changing(channel, [request.advertiser_id]):
            _store(stored, request, windows, since)
        return True


def _store(stored: Request | None, request: Request, windows: Sequence[Window], since: date | None) -> None:
    channel, verb = request.channel, "Changed" if stored else "Filed"
    terms = "; ".join([str(request), *terms_in_words(request), *map(window_in_words, windows)])
    grown = [] if stored and _is_within(stored, request, windows) else [request]
    if stored and stored.last_day != request.last_day:
        request.put_back_on_air()
    is_the_same = bool(stored and only_moves_the_end(stored, request, windows, since))
    if stored and (not is_the_same or _moves_a_change(stored, since)):
        terms += _keep_earlier_terms(stored, request, since, is_the_same)
    change_log.note(f"{verb} the request of {request.party}: {terms}.", channel, request.advertiser)
    request.save()
    request.windows.all().delete()
    for window in windows:
        window.request = request
    Window.objects.bulk_create(windows)
    for _, cause in chain(request_limits.refusals(channel, grown), slot_limit.refusals(channel, [request])):
        raise Refused(cause)


def only_moves_the_end(
    stored: Request, request: Request, windows: Sequence[Window], since: date | None
) -> bool:
    """Not if it has ended before `since`, for then the days in between would be asked for too."""
    is_running = since is None or stored.last_day >= since - ONE_DAY
    return is_running and stored.first_day == request.first_day and stored.already_says(request, windows)


def _moves_a_change(stored: Request | None, since: date | None) -> bool:
    """Whether a change is waiting to apply from another day."""
    waiting = stored.terms_before_a_change if stored else []
    return bool(since and waiting and waiting[-1].until + ONE_DAY != since)


def _keep_earlier_terms(stored: Request, request: Request, since: date | None, is_the_same: bool) -> str:
    """Let the days before `since` keep the terms that they have. Returns that in words, if there are any."""
    today = stored.channel.clock.today()
    if not since or since <= max(today, stored.first_day):
        stored.earlier.filter(until__gte=today).delete()
        return ""
    if since > request.last_day:
        raise Refused(f"The change cannot apply from {dated(since)}, because the request ends before that.")
    if request.first_day < since and request.first_day != stored.first_day:
        raise Refused(f"A change from {dated(since)} cannot move the first day to an earlier one than that.")
    eve = since - ONE_DAY
    values = [window.values for window in stored.windows.all()]
    kept = stored.earlier.filter(until__gte=eve).first() or (stored.earlier.last() if is_the_same else None)
    kept = kept or EarlierTerms(request=stored, windows=values, **stored.terms)
    stored.earlier.filter(until__gte=eve).exclude(pk=kept.pk).delete()
    kept.until = max(since, request.first_day) - ONE_DAY
    if kept.until > eve:  # it pauses until the new first day
        kept.last_day = min(kept.last_day, eve)
    kept.save()
    request.first_day = stored.first_day  # its dates span all of its terms, and so must overlap no other's
    would_change(request, [])
    return f"; applying from {dated(kept.until + ONE_DAY)}"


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


def withdraw(request: Request, as_station: bool = True) -> None:
    """Nothing more is ordered by it. Slots that are already approved stand."""
    ending = {"withdrawn_at": timezone.now()} | ({"station_until": None} if as_station else {})
    with changing(request.channel, [request.advertiser_id]):
        if Request.objects.active().filter(pk=request.pk).update(**ending):
            text = f"Withdrew the request of {request.party} from {request}."
            change_log.note(text, request.channel, request.advertiser)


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
