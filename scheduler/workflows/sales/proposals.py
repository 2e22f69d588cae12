"""Where the station wants it, what an advertiser asks for anew waits to be accepted."""

from collections.abc import Sequence
from datetime import date
from math import inf
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from allocation.intervals import subtract
from scheduler.errors import Refused
from scheduler.models import Proposal, Request, Station, Window
from scheduler.models.terms import TERMS
from scheduler.wording import request_in_words
from scheduler.workflows import change_log
from scheduler.workflows.publishing import notices
from scheduler.workflows.sales import requests, station_limits
from scheduler.workflows.sales.hours_grid import in_week

NEW = "It waits for the station to accept it, and gets no airtime until then."
RISE = "It asks for more, so the change waits for the station to accept it. Until then it stays as it was."


def waiting() -> QuerySet[Proposal]:
    proposals = Proposal.objects.filter(
        declined_because="", request__withdrawn_at=None, request__off_from=None
    )
    return proposals.filter(request__channel__archived=False).select_related(
        "request__advertiser", "request__channel"
    )


def save_or_propose(request: Request, windows: Sequence[Window], since: date | None, as_line: bool) -> str:
    """For an advertiser. Returns what to tell it if that has to wait. The caller holds the channel's lock."""
    stored = Request.objects.active().filter(pk=request.pk).first()
    if not Station.stored().accepts_requests or (stored and not _is_a_rise(stored, request, windows, since)):
        request.waits = False
        requests.save_request(request, windows, since, as_line)
        Proposal.objects.filter(request=request.pk).delete()
        return ""
    asked: dict[str, Any] = request.terms | {
        "windows": [window.values for window in windows],
        "applies_from": since,
    }
    asked["changes"] = []
    if stored:
        asked["changes"] = [name for name in TERMS if getattr(stored, name) != getattr(request, name)]
        asked["changes"] += (
            ["windows"] if set(asked["windows"]) != {w.values for w in stored.windows.all()} else []
        )
        with transaction.atomic():  # only to see that it could be saved
            requests.save_request(request, windows, since)
            transaction.set_rollback(True)
        words = request_in_words(request, windows)
        change_log.note(f"Asked to change the request of {stored.party}: {words}.", request.channel)
    else:
        request.waits = True
        if not requests.save_request(request, windows, as_line=as_line):
            return NEW * Request.objects.on_file().filter(**request.whose, waits=True).exists()
    Proposal.objects.update_or_create(request_id=request.pk, defaults=asked | {"declined_because": ""})
    return RISE if stored else NEW


def _is_a_rise(stored: Request, request: Request, windows: Sequence[Window], since: date | None) -> bool:
    """Against its latest terms, and against any earlier ones that the change would cut short."""
    held = [(stored, list(stored.windows.all()))]
    if since or not requests.only_moves_the_end(stored, request, windows, since):
        earlier = [terms for terms in stored.terms_before_a_change if terms.until >= (since or date.min)]
        for was, had in (terms.applied_to(stored) for terms in earlier):
            was.last_day = stored.last_day
            held.append((was, had))
    return any(_asks_more(request, windows, *before) for before in held)


def _asks_more(request: Request, windows: Sequence[Window], before: Request, had: Sequence[Window]) -> bool:
    limits = zip(station_limits.limits_of(request), station_limits.limits_of(before), strict=True)
    hours, earlier_hours = (in_week(w for w in each if not w.programme) for each in (windows, had))
    return (
        any((new or inf) > (old or inf) for new, old in limits)
        or request.first_day < before.first_day
        or request.last_day > before.last_day
        or request.min_length > before.min_length
        or request.whole_spots < before.whole_spots
        or bool(subtract(hours, earlier_hours))
        or not {w.values for w in windows if w.programme} <= {w.values for w in had}
    )


def still_waiting(request: Request) -> Proposal:
    """Takes the channel's lock."""
    request.channel.lock()
    if proposal := waiting().filter(request=request).first():
        return proposal
    raise Refused(f"Nothing of this request of {request.party} waits to be accepted.")


def note_accepted(request: Request, windows: Sequence[Window]) -> None:
    Proposal.objects.filter(request=request).delete()
    change_log.note(f"Accepted the request of {request.party}.", request.channel)
    words = request_in_words(request, windows)
    notices.tell(request.advertiser, f"The station has accepted your request on {request.channel}: {words}.")


@transaction.atomic
def decline(request: Request, reason: str) -> None:
    """A new request is then withdrawn, and a running one stays as it was."""
    if not reason.strip():
        raise Refused("Give a reason for declining.")
    proposal = still_waiting(request)
    proposal.declined_because = reason
    proposal.save(update_fields=["declined_because"])
    Request.objects.filter(pk=request.pk, waits=True).update(withdrawn_at=timezone.now())
    change_log.note(f"Declined the request of {request.party} from {proposal}: {reason}", request.channel)
    what = "your request" if proposal.request.waits else "the change to your request"
    notices.tell(
        request.advertiser, f"The station has declined {what} on {request.channel} from {proposal}: {reason}"
    )
