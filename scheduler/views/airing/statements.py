"""An advertiser's statement, and the Month page with everyone's: to read, to print and as CSV."""

from collections import defaultdict
from datetime import date
from typing import Any

from django.http.response import HttpResponseBase
from django.shortcuts import render

from scheduler.clock import ONE_DAY, end_of_month
from scheduler.formats.writing.spreadsheets import statement_csv
from scheduler.forms.airing import MonthForm, PeriodForm
from scheduler.models import Advertiser
from scheduler.views.airing import fairness
from scheduler.views.common.access import SignedIn, operators_only, own_advertiser
from scheduler.views.station.files import download
from scheduler.views.station.station_settings import station_date
from scheduler.workflows.airing import statements
from scheduler.workflows.files.exporting import File, billing_file

CLOSING_DAYS = 10
"""So far into a month, the one before is what a bookkeeper comes for."""


def show(request: SignedIn, pk: int) -> HttpResponseBase:
    advertiser, today = own_advertiser(request, pk), station_date()
    months = {"This month": _month_to(today), "Last month": _month_to(today.replace(day=1) - ONE_DAY)}
    form = PeriodForm(request.GET if "first" in request.GET else months["This month"])
    context = {"advertiser": advertiser, "form": form, "months": months}
    if form.is_valid():
        first, last = form.cleaned_data["first"], form.cleaned_data["last"]
        slots = statements.approved_slots(first, last, advertiser)
        if request.GET.get("format") == "csv":
            return download(File(f"statement-{first}-to-{last}.csv", statement_csv(slots)))
        totals = statements.totals(first, last, slots, advertiser)
        context |= {"first": first, "last": last, "slots": slots, "totals": totals.items()}
        context["fairness"] = fairness.of_advertiser(advertiser, (first, last))
    return render(request, "airing/statements/advertiser.html", context)


def _month_to(last: date) -> dict[str, str]:
    return {"first": str(last.replace(day=1)), "last": str(last)}


@operators_only
def month(request: SignedIn) -> HttpResponseBase:
    today = station_date()
    form = MonthForm(
        request.GET if "month" in request.GET else {"month": f"{today - CLOSING_DAYS * ONE_DAY:%Y-%m}"}
    )
    if not form.is_valid():
        return render(request, "airing/statements/month.html", {"form": form})
    first, last = form.cleaned_data["month"], end_of_month(form.cleaned_data["month"])
    context = {"form": form, "first": first, "last": last, "before": first - ONE_DAY, "after": last + ONE_DAY}
    if request.GET.get("format") == "statements":
        return render(
            request, "airing/statements/all.html", context | {"statements": _everyones(first, last)}
        )
    orders = statements.billed(first, last)
    if request.GET.get("format") == "billing":
        return download(billing_file(f"billing-{first:%Y-%m}", orders))
    amounts = [own.amount for own in orders.values() if own.amount is not None]
    counts = [own.counts for own in orders.values()]
    context |= {
        "orders": orders.items(),
        "sums": {name: sum(own[name] or 0 for own in counts) for name in statements.Totals().counts},
        "amount": sum(amounts) if amounts else None,
        "has_channels": len({sale.channel for sale in orders}) > 1,
        "is_over": last < today,
    }
    return render(request, "airing/statements/month.html", context)


def _everyones(first: date, last: date) -> list[tuple[Advertiser, Any, Any]]:
    """Each advertiser, with its totals and its slots. One that has had only filler gets no statement."""
    everything = statements.approved_slots(first, last, None)
    totals, slots = defaultdict(list), defaultdict(list)
    for sale, own in statements.totals(first, last, everything).items():
        totals[sale.advertiser].append((sale, own))
    for slot in everything:
        slots[slot.advertiser_id].append(slot)
    return [
        (who, own, slots[who.pk]) for who, own in totals.items() if not all(sale.filler for sale, _ in own)
    ]
