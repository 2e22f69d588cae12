"""The presenter's page. Its link is its only key."""

from django.contrib.auth.decorators import login_not_required
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache

from scheduler.forms.airing import MarkForm
from scheduler.models import Channel
from scheduler.views.access import SignedIn
from scheduler.views.aired import marked
from scheduler.workflows.airing import studio


@login_not_required
@never_cache
def show(request: SignedIn, token: str) -> HttpResponse:
    channel = get_object_or_404(Channel, studio_token=token, archived=False)
    if request.method == "POST":
        if (form := MarkForm(request.POST)).is_valid():
            marked(request, channel, form, by=None)
        return redirect("studio", token)
    context = {"channel": channel, "on": channel.clock.today()} | studio.todays_breaks(channel)
    response = render(request, "aired/studio.html", context)
    response["X-Robots-Tag"] = "noindex"
    return response
