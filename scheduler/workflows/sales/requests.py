"""Filing, changing and withdrawing requests."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from itertools import chain

from django.db import transaction
from django.utils import timezone

from scheduler.clock import ONE_DAY
from scheduler.display_style import dated
from scheduler.errors import Refused
from scheduler.models import Advertiser, EarlierTerms, Request, Window
from scheduler.models.terms import PACE
from scheduler.wording import request_in_words
from scheduler.workflows import change_log
from scheduler.workflows.ledger.posting import changing
from scheduler.workflows.sales import (
    impossible_terms,
    order_lines,
    price_history,
    request_limits,
    slot_limit,
    station_limits,
)


@contextmanager
def all_or_nothing(request: Request) -> Iterator[None]:
    """Hold the channel's lock. A refusal undoes all, so the request must forget any key that it got."""
    kept = request.pk, request.first_day, request.line
    try:
        with transaction.atomic():
            request.channel = request.channel.lock()
            yield
    except Refused:
        request.pk, request.first_day, request.line = kept
        raise


def save_request(
    request: Request, windows: Sequence[Window], since: date | None = None, as_line: bool = False
) -> bool:
    """Returns whether anything changed. Without `since`, a change applies to all that has not aired.

    With `as_line`, a new request may ask for the same length and times as another line of its order.
    """
    with all_or_nothing(request):
        channel = request.channel
        channel.refuse_if_archived()
        if Advertiser.objects.get(pk=request.advertiser_id).archived:
            raise Refused(f"{request.advertiser} is archived and cannot ask for airtime.")
        stored = channel.requests.on_file().filter(pk=request.pk).first()
        if request.pk and not stored:
            raise Refused("This request has been withdrawn. Make a new request instead.")
        is_accepted = bool(stored and stored.waits and not request.waits)
        twin = order_lines.choose(request, windows, as_line)
        if twin and twin.waits and not (request.waits or stored):
            raise Refused(f"{request.advertiser} has asked for just this. Accept its request instead.")
        if twin and not is_accepted and not _moves_a_change(stored, since):  # as when sent twice
            if request.pk:
                request.save(update_fields=station_limits.FIELDS)
            return False
        before = (stored.min_length, stored.whole_spots) if stored else None
        if cause := request_limits.unsold_length(channel, request, before):
            raise Refused(cause)
        for cause in impossible_terms.causes(stored, request, windows, since).values():
            raise Refused(cause)
        if is_accepted:
            request.entered_on, stored = channel.clock.today(), None
            request.first_day = min(request.last_day, max(request.first_day, request.entered_on))
        with changing(channel, [request.advertiser_id]):
            _store(stored, request, windows, since)
        return True


def _store(stored: Request | None, request: Request, windows: Sequence[Window], since: date | None) -> None:
    channel, verb = request.channel, "Changed" if stored else "Filed"
    terms = request_in_words(request, windows)
    old_line = Request.objects.filter(pk=request.pk).values_list("line", flat=True).first()
    grown = [] if stored and _is_within(stored, request, windows) else [request]
    if stored and stored.last_day != request.last_day:
        request.put_back_on_air()
        price_history.leave_gap(stored, request.last_day, channel.clock.today())
    is_the_same = bool(stored and only_moves_the_end(stored, request, windows, since))
    if stored and not stored.waits and (not is_the_same or _moves_a_change(stored, since)):
        terms += _keep_earlier_terms(stored, request, windows, since, is_the_same)
        price_history.keep_earlier(request, stored.prices, channel.clock.today(), since)
    terms += "; waiting to be accepted" if request.waits else ""
    change_log.note(
        f"{verb} the request of {request.party}: {terms}.", channel, not request.waits and request.advertiser
    )
    request.save()
    if old_line and old_line != request.line:
        order_lines.move(request, old_line)
    request.windows.all().delete()
    for window in windows:
        window.request = request
    Window.objects.bulk_create(windows)
    for _, cause in chain(request_limits.refusals(channel, grown), slot_limit.refusals(channel, [request])):
        raise Refused(cause)


def only_moves_the_end(
    stored: Request, request: Request, windows: Sequence[Window], since: date | None
) -> bool:
    """Not if it has ended before `since`, for then the days in between would be asked for too.

    Nor for a number in all, whose pace changes with its end.
    """
    if request.spots_in_all and request.last_day != stored.last_day:
        return False
    is_running = since is None or stored.last_day >= since - ONE_DAY
    return is_running and stored.first_day == request.first_day and stored.already_says(request, windows)


def _moves_a_change(stored: Request | None, since: date | None) -> bool:
    """Whether a change is waiting to apply from another day."""
    waiting = stored.terms_before_a_change if stored else []
    return bool(since and waiting and waiting[-1].until + ONE_DAY != since)


def _keep_earlier_terms(
    stored: Request, request: Request, windows: Sequence[Window], since: date | None, is_the_same: bool
) -> str:
    """Let the days before `since` keep the terms that they have. Returns that in words, if there are any."""
    today = stored.channel.clock.today()
    if not since or since <= max(today, stored.first_day):
        stored.earlier.filter(until__gte=today).delete()
        return ""
    if since > request.last_day:
        raise Refused(f"The change cannot apply from {dated(since)}, because the request ends before that.")
    if request.spots_in_all and request.first_day != stored.first_day:
        raise Refused(f"A change from {dated(since)} cannot move the first day of a number in all.")
    if request.first_day < since and request.first_day != stored.first_day:
        raise Refused(f"A change from {dated(since)} cannot move the first day to an earlier one than that.")
    eve = since - ONE_DAY
    values = [window.values for window in stored.windows.all()]
    pace = {name: getattr(stored, name) for name in PACE}
    kept = stored.earlier.filter(until__gte=eve).first() or (stored.earlier.last() if is_the_same else None)
    kept = kept or EarlierTerms(request=stored, windows=values, **stored.terms, **pace)
    stored.earlier.filter(until__gte=eve).exclude(pk=kept.pk).delete()
    kept.until = max(since, request.first_day) - ONE_DAY
    if kept.until > eve:  # it pauses until the new first day
        kept.last_day = min(kept.last_day, eve)
    kept.save()
    request.first_day = stored.first_day  # its dates span all of its terms, and so must overlap no other's
    order_lines.choose(request, windows)
    return f"; applying from {dated(kept.until + ONE_DAY)}"


def _is_within(stored: Request, request: Request, windows: Sequence[Window]) -> bool:
    """Whether a change adds no day and no window."""
    same_days = stored.first_day <= request.first_day and request.last_day <= stored.last_day
    return same_days and len(windows) <= stored.windows.count()


def withdraw(request: Request, as_station: bool = True) -> None:
    """Nothing more is ordered by it. Slots that are already approved stand."""
    ending = {"withdrawn_at": timezone.now()} | ({"station_until": None} if as_station else {})
    with changing(request.channel, [request.advertiser_id]):
        if Request.objects.on_file().filter(pk=request.pk).update(**ending):
            text = f"Withdrew the request of {request.party} from {request}."
            change_log.note(text, request.channel, request.advertiser)
