"""An advertiser's statement, as a page to print and as CSV."""

from datetime import date

from django.http.response import HttpResponseBase
from django.shortcuts import render

from scheduler.clock import ONE_DAY
from scheduler.formats.writing.spreadsheets import statement_csv
from scheduler.forms.airing import PeriodForm
from scheduler.views import fairness
from scheduler.views.access import SignedIn, own_advertiser
from scheduler.views.feedback import refusal_on
from scheduler.views.files import download
from scheduler.views.station import station_date
from scheduler.workflows.airing import statements
from scheduler.workflows.files.exporting import File


def show(request: SignedIn, pk: int) -> HttpResponseBase:
    advertiser, today = own_advertiser(request, pk), station_date()
    months = {"This month": _month_to(today), "Last month": _month_to(today.replace(day=1) - ONE_DAY)}
    form = PeriodForm(request.GET if "first" in request.GET else months["This month"])
    context = {"advertiser": advertiser, "form": form, "months": months}
    if form.is_valid():
        with refusal_on(form):
            first, last = form.cleaned_data["first"], form.cleaned_data["last"]
            slots = statements.approved_slots(first, last, advertiser)
            if request.GET.get("format") == "csv":
                return download(File(f"statement-{first}-to-{last}.csv", statement_csv(slots)))
            totals = statements.totals(advertiser, first, last, slots)
            context |= {"first": first, "last": last, "slots": slots, "totals": totals.items()}
            context["fairness"] = fairness.of_advertiser(advertiser, (first, last))
    return render(request, "advertisers/statement.html", context)


def _month_to(last: date) -> dict[str, str]:
    return {"first": str(last.replace(day=1)), "last": str(last)}
