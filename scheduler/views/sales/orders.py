"""An order as a whole: its confirmation, and renewing it."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST

from scheduler.display_style import dated
from scheduler.errors import Refused
from scheduler.models import Order, Request
from scheduler.views.common.access import SignedIn, operators_post, own_advertiser
from scheduler.views.common.feedback import refusal_as_message
from scheduler.views.planning.drafts import after_a_change
from scheduler.views.sales.requests import own_request
from scheduler.views.station.station_settings import station_date
from scheduler.workflows.airing import billing
from scheduler.workflows.ledger import order_totals
from scheduler.workflows.planning import promising
from scheduler.workflows.sales import advertiser_changes, renewals


@dataclass(frozen=True)
class Line:
    request: Request
    spots: int | None
    amount: Decimal | None


def confirmation(request: SignedIn, pk: int) -> HttpResponse:
    """Of the lines that have not ended, or else of the latest. `all` brings the earlier ones too."""
    order, today = get_object_or_404(Order, pk=pk), station_date()
    own_advertiser(request, order.advertiser_id)
    every = list(order.lines.active().select_related("channel", "advertiser").prefetch_related("windows"))
    latest = renewals.latest_lines(order)
    shown = [line for line in every if "all" in request.GET or line.last_day >= today or line in latest]
    lines = [Line(line, spots := order_totals.in_all(line), billing.for_all(line, spots)) for line in shown]
    priced = [line for line in lines if line.request.has_price]
    context = {
        "order": order,
        "advertiser": order.advertiser,
        "today": today,
        "lines": lines,
        "earlier": len(every) - len(shown),
        "references": list(dict.fromkeys(line.reference for line in shown if line.reference)),
        "has_prices": bool(priced),
        "spots": _sum([line.spots for line in lines]),
        "amount": _sum([line.amount for line in priced]),
    }
    return render(request, "sales/confirmation.html", context)


def _sum(figures: Sequence[int | Decimal | None]) -> int | Decimal | None:
    return None if None in figures else sum(filter(None, figures))


@operators_post
def renew(request: SignedIn, pk: int) -> HttpResponse:
    order = get_object_or_404(Order, pk=pk)
    _renew(request, lines := renewals.latest_lines(order))
    return after_a_change(request, (line.channel for line in lines), order)


@require_POST
def renew_line(request: SignedIn, pk: int) -> HttpResponse:
    line = own_request(request, pk)
    _renew(request, [line])
    return after_a_change(request, [line.channel], line.advertiser)


def _renew(request: SignedIn, lines: Sequence[Request]) -> None:
    """All of them, or none."""
    with refusal_as_message(request), transaction.atomic():
        notes, new = [], renewals.renewals(lines)
        for line, (again, windows) in zip(lines, new, strict=True):
            if line.waits:
                raise Refused("This request has not been accepted, so it cannot be renewed.")
            if request.user.is_operator:
                promising.save_if_it_fits(again, windows, as_line=True)
            elif line.off_from or line.withdrawn_at:
                raise Refused("This request was ended, so only the station can renew it. Ask the station.")
            else:
                again.promised = False
                if line.promised:
                    notes.append("The new spots are not promised: ask the station for that.")
                notes.append(advertiser_changes.save_request(again, windows, as_line=True) or "")
        first, last = min(again.first_day for again, _ in new), max(again.last_day for again, _ in new)
        messages.success(
            request, " ".join([f"Renewed from {dated(first)} to {dated(last)}.", *notes]).strip()
        )
