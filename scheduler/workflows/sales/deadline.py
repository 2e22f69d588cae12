"""An advertiser's changes to its own requests, which leave closed days, promises and set limits alone.

Each function returns a message for the advertiser, or None.
"""

from collections.abc import Sequence
from datetime import date

from django.db import transaction

from scheduler.clock import ONE_DAY
from scheduler.errors import Refused
from scheduler.habits import dated
from scheduler.models import Request, Window
from scheduler.workflows import change_log
from scheduler.workflows.ledger.posting import changing
from scheduler.workflows.sales import requests, station_limits


@transaction.atomic
def save_request(request: Request, windows: Sequence[Window], since: date | None = None) -> str | None:
    first_open = request.channel.lock().first_open_day()
    stored = Request.objects.active().filter(pk=request.pk).first()
    _refuse_promised_or_off_air(request, stored)
    request.campaign = requests.campaign_as_stored(request)
    station_limits.hold_to_them(request)
    closed = first_open and f"Requests have closed for days before {dated(first_open)}."
    if first_open is None or stored is None or stored.first_day >= first_open:
        if first_open and request.first_day < first_open:
            raise Refused(f"{closed} Start on that day or later.")
        requests.save_request(request, windows, since)
        return None
    if request.last_day < first_open:
        raise Refused(f"{closed} End on that day or later, or withdraw the request.")
    if request.first_day < first_open:
        request.first_day = stored.first_day
    if not since and requests.only_moves_the_end(stored, request, windows, first_open):
        requests.save_request(request, windows)
        return None
    since = max(first_open, since or first_open)
    applies_from = max(since, request.first_day)
    requests.save_request(request, windows, since)
    return (
        f"The change applies from {dated(applies_from)}. "
        "Requests for earlier days have closed, so those days keep the request as it was."
    )


@transaction.atomic
def withdraw(request: Request) -> str | None:
    first_open = request.channel.lock().first_open_day()
    request.refresh_from_db()
    if request.withdrawn_at:
        return None
    _refuse_promised_or_off_air(request)
    if first_open is None or request.first_day >= first_open:
        requests.withdraw(request, as_station=False)
        return None
    if request.last_day < first_open:
        return (
            "This request cannot be withdrawn, because requests have closed for all of its days. "
            "If you have a request for later days, you can withdraw that one."
        )
    request.last_day = first_open - ONE_DAY
    with changing(request.channel, [request.advertiser_id]):
        request.save(update_fields=["last_day"])
    text = f"Ended the request of {request.party} on {dated(request.last_day)}."
    change_log.note(text, request.channel, request.advertiser)
    return f"The request ends on {dated(request.last_day)}, because requests up to that day have closed."


def _refuse_promised_or_off_air(*versions: Request | None) -> None:
    if any(request and request.off_from for request in versions):
        raise Refused("The station has taken this request off the air, so only it can change it.")
    if any(terms.promised for each in versions if each for terms in (each, *each.terms_before_a_change)):
        raise Refused("The station has promised these spots, so only it can change them. Ask the station.")
