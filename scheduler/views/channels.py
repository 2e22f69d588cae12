"""Setting up channels and their breaks."""

from collections import defaultdict
from datetime import timedelta

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.views.decorators.http import require_POST

from scheduler.clock import zone_names
from scheduler.errors import Refused
from scheduler.formats.spelling import write_days
from scheduler.forms.channels import BreakForm, ChannelForm, NewChannelForm, PatternForm, WholeDayForm
from scheduler.habits import dated
from scheduler.models import Channel
from scheduler.views.access import SignedIn, operators_only
from scheduler.views.board import first_date
from scheduler.views.first_steps import first_steps
from scheduler.views.refusals import refusal_as_message, refusal_on
from scheduler.views.summaries import tell_consequences
from scheduler.workflows.station import breaks as breaks_workflow
from scheduler.workflows.station import channels
from scheduler.workflows.station.zone_advice import is_recommended, zone_advice

DATED_AT_A_TIME = timedelta(days=14)


@operators_only
def index(request: SignedIn) -> HttpResponse:
    listed = Channel.objects.order_by("archived", "name")
    return render(request, "channels/index.html", {"channels": listed, "steps": first_steps(listed.first())})


@operators_only
def edit(request: SignedIn, slug: str | None = None) -> HttpResponse:
    instance = get_object_or_404(Channel, slug=slug) if slug else None
    form = (ChannelForm if slug else NewChannelForm)(request.POST or None, instance=instance)
    if form.is_valid():
        with refusal_on(form):
            channels.save_channel(form.instance)
            messages.success(request, f"Saved {form.instance}.")
            if "time_zone" in form.changed_data and (advice := zone_advice(form.instance.time_zone)):
                messages.warning(request, f"{advice} You can change it under Settings.")
            return redirect(form.instance) if slug else redirect("breaks", form.instance.slug)
    # The form's own instance holds what was typed, which may be no valid channel.
    channel = Channel.objects.filter(slug=slug).first()
    context = {
        "form": form,
        "channel": channel,
        "zones": filter(is_recommended, zone_names()),
        "advice": channel and zone_advice(channel.time_zone),
    }
    return render(request, "channels/edit.html", context)


@operators_only
def breaks(request: SignedIn, slug: str) -> HttpResponse:
    channel = get_object_or_404(Channel, slug=slug)
    if "sells" in request.POST:
        return _choose_whole_day(request, channel)
    hourly = "pattern" in request.POST
    pattern = PatternForm(request.POST if hourly else None, prefix="hourly")
    single = BreakForm(None if hourly else request.POST or None)
    form = pattern if hourly else single
    if form.is_valid():
        with refusal_on(form):
            if not hourly and single.cleaned_data["date"]:
                changes = breaks_workflow.add_dated(channel, single.breaks()[0], single.keeps_weekly)
            else:
                changes = breaks_workflow.save_breaks(channel, form.breaks())
            messages.success(request, f"Breaks: {changes}.")
            tell_consequences(request, changes, changes.warnings)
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
    if not channel.breaks.exists():
        context["whole_day"] = WholeDayForm(initial={"sells": "day" if channel.sells_whole_day else "breaks"})
    return render(request, "channels/breaks.html", context)


def _choose_whole_day(request: SignedIn, channel: Channel) -> HttpResponse:
    if (form := WholeDayForm(request.POST)).is_valid():
        with refusal_as_message(request):
            channels.set_whole_day(channel, sells := form.cleaned_data["sells"] == "day")
            messages.success(
                request, f"{channel} sells {'its whole day' if sells else 'airtime in breaks only'}."
            )
    return redirect("breaks", channel.slug)


@operators_only
@require_POST
def remove_breaks(request: SignedIn, slug: str) -> HttpResponse:
    channel = get_object_or_404(Channel, slug=slug)
    listed = request.POST.get("all", "").split() or request.POST.getlist("break")
    chosen = [int(pk) for pk in listed if pk.isdecimal() and len(pk) < 18]
    with refusal_as_message(request):
        if not chosen:
            raise Refused("Tick the breaks to remove.")
        changes = breaks_workflow.remove_breaks(channel, chosen)
        messages.success(request, f"Removed {len(changes.removed)} break{pluralize(changes.removed)}.")
        tell_consequences(request, changes)
    return redirect("breaks", slug)
