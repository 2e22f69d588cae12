"""The request form, for an advertiser or for an operator on its behalf."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from scheduler.forms.requests import RequestForm, WindowFormSet, new_request
from scheduler.models import Channel, Request
from scheduler.views.access import SignedIn, own_advertiser
from scheduler.views.refusals import refusal_on
from scheduler.workflows import requests


def create(request: SignedIn, pk: int) -> HttpResponse:
    advertiser = own_advertiser(request, pk)
    channel = Channel.objects.filter(archived=False).first()
    if channel is None:
        messages.error(request, "The station has no channel to ask for yet.")
        return redirect(advertiser)
    return _form(request, Request(advertiser=advertiser), new_request(channel))


def edit(request: SignedIn, pk: int) -> HttpResponse:
    return _form(request, _own_request(request, pk), {})


@require_POST
def withdraw(request: SignedIn, pk: int) -> HttpResponse:
    asked = _own_request(request, pk)
    requests.withdraw(asked)
    messages.success(request, "The request is withdrawn. Slots that are already approved still stand.")
    return redirect(asked.advertiser)


def _own_request(request: SignedIn, pk: int) -> Request:
    asked = get_object_or_404(Request, pk=pk)
    own_advertiser(request, asked.advertiser_id)
    return asked


def _form(request: SignedIn, asked: Request, initial: dict[str, Any]) -> HttpResponse:
    form = RequestForm(request.POST or None, instance=asked, initial=initial)
    stored = list(asked.windows.values("days", "start", "end")) if asked.pk and not request.POST else None
    windows: Any = WindowFormSet(request.POST or None, initial=stored, prefix="windows")
    if all([form.is_valid(), windows.is_valid()]):
        with refusal_on(form):
            requests.save_request(asked, windows.windows())
            messages.success(request, "The request is saved.")
            return redirect(asked.advertiser)
    return render(request, "requests/form.html", {"form": form, "windows": windows, "asked": asked})
