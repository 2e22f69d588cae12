"""An advertiser's changes to its own requests, which leave closed days, sales and set limits alone.

Each function returns a message for the advertiser, or None.
"""

from collections.abc import Sequence
from datetime import date

from django.db import transaction

from scheduler.clock import ONE_DAY
from scheduler.display_style import dated
from scheduler.errors import Refused
from scheduler.models import Proposal, Request, Window
from scheduler.workflows import change_log
from scheduler.workflows.ledger.posting import changing
from scheduler.workflows.sales import order_lines, requests, station_limits
from scheduler.workflows.sales.proposals import save_or_propose


@transaction.atomic
def save_request(
    request: Request, windows: Sequence[Window], since: date | None = None, as_line: bool = False
) -> str | None:
    first_open = request.channel.lock().first_open_day()
    stored = Request.objects.active().filter(pk=request.pk).first()
    _refuse_sold_or_off_air(request, stored)
    order_lines.choose(request, windows, as_line)
    station_limits.hold_to_them(request)
    closed = first_open and f"Requests have closed for days before {dated(first_open)}."
    if first_open is None or stored is None or stored.first_day >= first_open:
        if first_open and request.first_day < first_open:
            raise Refused(f"{closed} Start on that day or later.")
        return save_or_propose(request, windows, since, as_line) or None
    if request.last_day < first_open:
        raise Refused(f"{closed} End on that day or later, or withdraw the request.")
    if request.first_day < first_open:
        request.first_day = stored.first_day
    if not since and requests.only_moves_the_end(stored, request, windows, first_open):
        return save_or_propose(request, windows, None, as_line) or None
    since = max(first_open, since or first_open)
    applies_from = max(since, request.first_day)
    return save_or_propose(request, windows, since, as_line) or (
        f"The change applies from {dated(applies_from)}. "
        "Requests for earlier days have closed, so those days keep the request as it was."
    )


class AllClosed(Refused):
    """Requests have closed for every day of the one that was to be withdrawn."""


@transaction.atomic
def withdraw(request: Request) -> str | None:
    first_open = request.channel.lock().first_open_day()
    request.refresh_from_db()
    if request.withdrawn_at:
        return None
    _refuse_sold_or_off_air(request)
    if first_open is None or request.waits or request.first_day >= first_open:
        requests.withdraw(request, as_station=False)
        return None
    if request.last_day < first_open:
        raise AllClosed(
            "This request cannot be withdrawn, because requests have closed for all of its days. "
            "If you have a request for later days, you can withdraw that one."
        )
    if request.spots_in_all:  # an earlier last day alone would crowd all of its spots into the closed days
        request.ordered_until, request.off_from = request.last_day, first_open
    request.last_day = first_open - ONE_DAY
    with changing(request.channel, [request.advertiser_id]):
        request.save(update_fields=["last_day", "ordered_until", "off_from"])
    Proposal.objects.filter(request=request).delete()
    text = f"Ended the request of {request.party} on {dated(request.last_day)}."
    change_log.note(text, request.channel, request.advertiser)
    return f"The request ends on {dated(request.last_day)}, because requests up to that day have closed."


def _refuse_sold_or_off_air(*versions: Request | None) -> None:
    if any(request and request.off_from for request in versions):
        raise Refused("This request has been taken off the air, so only the station can change it.")
    if any(terms.promised for each in versions if each for terms in (each, *each.terms_before_a_change)):
        raise Refused("The station has promised these spots, so only it can change them. Ask the station.")
    if any(request and request.pk and request.has_price and not request.waits for request in versions):
        raise Refused("The station has sold these spots, so only it can change them. Ask the station.")
