"""Deciding on what an advertiser has asked for, and whether the station wants to decide at all."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from scheduler.forms.requests import DecisionForm
from scheduler.models import Request, Station
from scheduler.views.common.access import SignedIn, operators_only, operators_post
from scheduler.views.common.feedback import refusal_on
from scheduler.views.planning.drafts import after_a_change
from scheduler.views.sales.requests import first_day_to_show
from scheduler.workflows.ledger import order_totals
from scheduler.workflows.planning import accepting, estimate, promising
from scheduler.workflows.sales import proposals
from scheduler.workflows.station.settings import save_station


@operators_only
def decide(request: SignedIn, pk: int) -> HttpResponse:
    stored = get_object_or_404(Request, pk=pk)
    if not (proposal := proposals.waiting().filter(request=stored).first()):
        messages.info(request, f"Nothing of this request of {stored.party} waits to be accepted.")
        return redirect(stored.advertiser)
    form = DecisionForm(request.POST or None)
    if form.is_valid():
        with refusal_on(form):
            messages.success(request, f"{_decide(stored, form)} the request of {stored.party}.")
            if following := proposals.waiting().first():
                return redirect("decide", following.request_id)
            return after_a_change(request, [stored.channel], "today")
    asked, windows = proposal.as_asked()
    first = max(first_day_to_show(asked, asked.channel), proposal.applies_from or asked.first_day)
    context = {
        "form": form,
        "stored": stored,
        "proposal": proposal,
        "asked": asked,
        "chosen": windows,
        "spot": asked.min_length if asked.whole_spots else 0,
        "in_all": order_totals.by_terms(asked, windows, asked.channel.day_start),
        "estimate": estimate.estimate(asked, windows, first),
        "losses": estimate.losses(asked, windows, first),
        "others": proposals.waiting().exclude(pk=proposal.pk),
    }
    return render(request, "sales/requests/decide.html", context)


def _decide(stored: Request, form: DecisionForm) -> str:
    decision = form.cleaned_data["decision"]
    if decision == "decline":
        proposals.decline(stored, form.cleaned_data["reason"])
        return "Declined"
    try:
        accepting.accept(stored, decision == "promise", form.cleaned_data["anyway"])
    except promising.DoesNotFit:
        form.does_not_fit = True
        raise
    return "Promised" if decision == "promise" else "Accepted"


@operators_post
def choose(request: SignedIn) -> HttpResponse:
    """The answer to the question that Today asks a new station."""
    station = Station.stored()
    station.accepts_requests = request.POST.get("wait") == "yes"
    save_station(station)
    outcome = "wait for you to accept them" if station.accepts_requests else "count at once"
    messages.success(request, f"Advertisers' requests will {outcome}. You can change that under Station.")
    return redirect("today")
