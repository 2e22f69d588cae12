"""Taking an advertiser, or one of its requests, off the air."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.utils.html import format_html

from scheduler.forms.changing import TakeoffForm
from scheduler.models import Advertiser, Request
from scheduler.views.access import SignedIn, operators_only
from scheduler.workflows.changing.takeoff import Takeoff


@operators_only
def advertiser(request: SignedIn, pk: int) -> HttpResponse:
    return _page(request, get_object_or_404(Advertiser, pk=pk), None)


@operators_only
def one_request(request: SignedIn, pk: int) -> HttpResponse:
    asked = get_object_or_404(Request, pk=pk)
    return _page(request, asked.advertiser, asked)


def _page(request: SignedIn, whose: Advertiser, asked: Request | None) -> HttpResponse:
    form = TakeoffForm(request.POST if request.method == "POST" else request.GET)
    context: dict[str, object] = {"form": form, "advertiser": whose, "who": asked.party if asked else whose}
    if form.is_valid():
        takeoff = Takeoff(whose, form.cleaned_data["since"], asked)
        if request.method == "POST":
            count = takeoff.carry_out(request.user).slot_count
            messages.success(
                request, f"Took {takeoff} off the air, and removed {count} approved slot{pluralize(count)}."
            )
            return redirect(whose)
        context |= {"takeoff": takeoff, "removal": takeoff.preview(), "requests": takeoff.requests()}
    return render(request, "advertisers/takeoff.html", context)


def offer(request: SignedIn, takeoff: Takeoff) -> None:
    """Withdrawing and archiving leave approved slots on the air, so offer a link that removes them."""
    if count := takeoff.preview().slot_count:
        asked = takeoff.request
        link = (
            reverse("take-request-off", args=[asked.pk])
            if asked
            else reverse("take-off", args=[takeoff.advertiser.pk])
        )
        text = '{} still has {} approved slot{}. <a href="{}">Take it off the air</a>'
        messages.warning(request, format_html(text, takeoff, count, pluralize(count), link))
