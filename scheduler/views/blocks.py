"""Blocking out a channel's time."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.views.decorators.http import require_POST

from scheduler.clock import ONE_DAY
from scheduler.forms.changing import BlockForm
from scheduler.models import Block, Channel
from scheduler.views.access import SignedIn, operators_only
from scheduler.views.board import week_address
from scheduler.views.confirming import ask_first, is_confirmed, must_ask
from scheduler.views.refusals import refusal_as_message, refusal_on
from scheduler.workflows.changing import blocks


@operators_only
def index(request: SignedIn, slug: str) -> HttpResponse:
    """The form is sent once to see what would go, and again with `confirm`."""
    channel = get_object_or_404(Channel, slug=slug)
    form = BlockForm(channel, request.POST or None, initial={"first_day": request.GET.get("date")})
    coming = channel.blocks.filter(last_day__gte=channel.clock.today() - ONE_DAY)
    context = {"channel": channel, "form": form, "blocks": [b for b in coming if not blocks.is_over(b)]}
    if form.is_valid():
        with refusal_on(form):
            block = form.block()
            if not is_confirmed(request):
                removal = blocks.preview(block)
                return render(request, "channels/block.html", context | {"new": block, "removal": removal})
            count = blocks.add(block, request.user).slot_count
            messages.success(
                request, f"Blocked out {block}, and removed {count} approved slot{pluralize(count)}."
            )
            return redirect(week_address(channel, max(block.first_day, channel.clock.today())))
    return render(request, "channels/blocks.html", context)


@operators_only
@require_POST
def remove(request: SignedIn, pk: int) -> HttpResponse:
    block = get_object_or_404(Block, pk=pk)
    if must_ask(request):
        return ask_first(
            request,
            question=f"Remove the block of {block}?",
            consequence="Its time is on offer again, and the next plan can put advertising there.",
            button="Remove the block",
            back=reverse("blocks", args=[block.channel.slug]),
        )
    with refusal_as_message(request):
        blocks.remove(block)
        messages.success(
            request, "The block is removed. To fill its time on an approved day, plan that day again."
        )
    return redirect("blocks", block.channel.slug)
