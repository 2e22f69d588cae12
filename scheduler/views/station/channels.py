"""Setting up: the list of channels, a channel's settings, and the steps to a first schedule."""

from contextlib import nullcontext
from dataclasses import dataclass

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from scheduler.clock import zone_names
from scheduler.forms.channels import ChannelForm, NewChannelForm
from scheduler.models import Advertiser, Channel
from scheduler.views.common.access import SignedIn, operators_only
from scheduler.views.common.feedback import refusal_on
from scheduler.workflows.ledger import posting
from scheduler.workflows.station import channels


@operators_only
def index(request: SignedIn) -> HttpResponse:
    listed = Channel.objects.order_by("archived", "name")
    return render(
        request, "station/channels.html", {"channels": listed, "steps": first_steps(listed.first())}
    )


@operators_only
def edit(request: SignedIn, slug: str | None = None) -> HttpResponse:
    instance = get_object_or_404(Channel, slug=slug) if slug else None
    form = (ChannelForm if slug else NewChannelForm)(request.POST or None, instance=instance)
    if form.is_valid():
        with refusal_on(form):
            with posting.changing(instance) if instance else nullcontext():  # an archived one orders nothing
                channels.save_channel(form.instance)
            messages.success(request, f"Saved {form.instance}.")
            if "time_zone" in form.changed_data and (advice := channels.zone_advice(form.instance.time_zone)):
                messages.warning(request, f"{advice} You can change it under Settings.")
            return redirect(form.instance) if slug else redirect("breaks", form.instance.slug)
    # The form's own instance holds what was typed, which may be no valid channel.
    channel = Channel.objects.filter(slug=slug).first()
    context = {
        "form": form,
        "channel": channel,
        "zones": filter(channels.is_recommended, zone_names()),
        "advice": channel and channels.zone_advice(channel.time_zone),
    }
    return render(request, "station/channel_settings.html", context)


@dataclass(frozen=True)
class Step:
    title: str
    text: str
    url: str
    done: bool


def first_steps(channel: Channel | None) -> list[Step]:
    """The steps and how far they have come; none once the channel has an approved day."""
    if channel and channel.schedules.approved().exists():
        return []
    advertiser = Advertiser.objects.filter(archived=False).first()
    asked = channel.requests.active().first() if channel else None
    start = channel and asked and max(asked.first_day, channel.clock.today())
    return [
        Step("Add a channel", "Give it a name and a time zone.", reverse("new-channel"), channel is not None),
        Step(
            "Set its breaks",
            "For example, two minutes at :20 and :50 past every hour from 06:00 to 22:00.",
            reverse("breaks", args=[channel.slug]) if channel else "",
            bool(channel and not channel.offers_nothing()),
        ),
        Step("Add an advertiser", "A name is enough.", reverse("new-advertiser"), advertiser is not None),
        Step(
            "Get a request",
            "Invite the advertiser to ask for airtime, or enter the request yourself.",
            advertiser.get_absolute_url() if advertiser else "",
            asked is not None,
        ),
        Step(
            "Plan and approve a day",
            "Nothing reaches a calendar until you approve it.",
            reverse("day", args=[channel.slug, start]) if channel and start else "",
            False,
        ),
    ]
