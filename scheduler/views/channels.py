"""Setting up channels and their breaks."""

from collections import defaultdict
from datetime import timedelta

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.views.decorators.http import require_POST

from scheduler.clock import zone_names
from scheduler.formats.spelling import write_days
from scheduler.forms.channels import BreakForm, ChannelForm, PatternForm
from scheduler.models import Channel
from scheduler.templatetags.station import dated
from scheduler.views.access import SignedIn, operators_only
from scheduler.views.board import first_date
from scheduler.views.guide import first_steps
from scheduler.views.refusals import refusal_on
from scheduler.workflows import channels

DATED_AT_A_TIME = timedelta(days=14)


@operators_only
def index(request: SignedIn) -> HttpResponse:
    listed = Channel.objects.order_by("archived", "name")
    return render(request, "channels/index.html", {"channels": listed, "steps": first_steps(listed.first())})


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
    hourly = "pattern" in request.POST
    pattern = PatternForm(request.POST if hourly else None, prefix="hourly")
    single = BreakForm(None if hourly else request.POST or None)
    form = pattern if hourly else single
    if form.is_valid():
        with refusal_on(form):
            changes = channels.save_breaks(channel, form.breaks())
            messages.success(request, f"Breaks: {changes}.")
            for warning in changes.warnings[:5]:
                messages.warning(request, warning)
            return redirect("breaks", slug)

    first = first_date(request, channel)
    later = first + DATED_AT_A_TIME
    groups = defaultdict(list)
    for shown in [*channel.breaks.filter(date=None), *channel.breaks.filter(date__gte=first, date__lt=later)]:
        groups[dated(shown.date) if shown.date else write_days(shown.days or 0)].append(shown)
    context = {
        "channel": channel,
        "pattern": pattern,
        "form": single,
        "groups": groups.items(),
        "later": channel.breaks.filter(date__gte=later).values_list("date", flat=True).first(),
        "steps": first_steps(channel),
    }
    return render(request, "channels/breaks.html", context)


@operators_only
@require_POST
def remove_breaks(request: SignedIn, slug: str) -> HttpResponse:
    listed = request.POST.get("all", "").split() or request.POST.getlist("break")
    chosen = [int(pk) for pk in listed if pk.isdecimal() and len(pk) < 18]
    count = channels.remove_breaks(get_object_or_404(Channel, slug=slug), chosen)
    messages.success(request, f"Removed {count} break{pluralize(count)}.")
    return redirect("breaks", slug)
