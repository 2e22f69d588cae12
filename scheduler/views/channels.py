"""Setting up channels and their breaks."""

from django.contrib import messages
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.views.decorators.http import require_POST

from scheduler.clock import zone_names
from scheduler.forms.channels import BreakForm, ChannelForm
from scheduler.models import Channel
from scheduler.views.access import SignedIn, operators_only
from scheduler.views.refusals import refusal_on
from scheduler.workflows import channels


@operators_only
def index(request: SignedIn) -> HttpResponse:
    return render(request, "channels/index.html", {"channels": Channel.objects.order_by("archived", "name")})


@operators_only
def edit(request: SignedIn, slug: str | None = None) -> HttpResponse:
    form = ChannelForm(request.POST or None, instance=get_object_or_404(Channel, slug=slug) if slug else None)
    if form.is_valid():
        with refusal_on(form):
            channels.save_channel(form.instance)
            messages.success(request, f"Saved {form.instance}.")
            return redirect(form.instance) if slug else redirect("breaks", form.instance.slug)
    # The form's own instance holds what was typed, which may be no valid channel.
    context = {"form": form, "channel": Channel.objects.filter(slug=slug).first(), "zones": zone_names()}
    return render(request, "channels/edit.html", context)


@operators_only
def breaks(request: SignedIn, slug: str) -> HttpResponse:
    channel = get_object_or_404(Channel, slug=slug)
    form = BreakForm(request.POST or None)
    if form.is_valid():
        with refusal_on(form):
            messages.success(request, f"Breaks: {channels.save_breaks(channel, form.breaks())}.")
            return redirect("breaks", slug)
    coming = channel.breaks.filter(Q(date=None) | Q(date__gte=channel.clock.today()))
    return render(request, "channels/breaks.html", {"channel": channel, "form": form, "breaks": coming})


@operators_only
@require_POST
def remove_breaks(request: SignedIn, slug: str) -> HttpResponse:
    chosen = [int(pk) for pk in request.POST.getlist("break") if pk.isdecimal() and len(pk) < 18]
    count = channels.remove_breaks(get_object_or_404(Channel, slug=slug), chosen)
    messages.success(request, f"Removed {count} break{pluralize(count)}.")
    return redirect("breaks", slug)
