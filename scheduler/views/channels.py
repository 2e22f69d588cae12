"""The list of channels, and a channel's settings."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from scheduler.clock import zone_names
from scheduler.forms.channels import ChannelForm, NewChannelForm
from scheduler.models import Channel
from scheduler.views.access import SignedIn, operators_only
from scheduler.views.first_steps import first_steps
from scheduler.views.refusals import refusal_on
from scheduler.workflows.ledger import posting
from scheduler.workflows.station import channels
from scheduler.workflows.station.zone_advice import is_recommended, zone_advice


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
            if form.instance.pk:
                posting.close(Channel.objects.get(pk=form.instance.pk))  # an archived one books nothing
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
