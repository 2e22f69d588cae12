"""Taking slots off the air: those in blocked-out time, or those of an advertiser or one of its requests."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.utils.html import format_html

from scheduler.clock import ONE_DAY
from scheduler.forms.planning import BlockForm, TakeoffForm
from scheduler.models import Advertiser, Block, Channel, Request
from scheduler.views.common.access import SignedIn, operators_only, operators_post
from scheduler.views.common.feedback import ask_first, is_confirmed, must_ask, refusal_as_message, refusal_on
from scheduler.views.planning.week import week_address
from scheduler.workflows.changing import blocks
from scheduler.workflows.changing.takeoff import Takeoff


@operators_only
def block_out(request: SignedIn, slug: str) -> HttpResponse:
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
                return render(
                    request, "planning/takeoff/block.html", context | {"new": block, "removal": removal}
                )
            count = blocks.add(block, request.user).slot_count
            messages.success(
                request, f"Blocked out {block}, and removed {count} approved slot{pluralize(count)}."
            )
            return redirect(week_address(channel, max(block.first_day, channel.clock.today())))
    return render(request, "planning/takeoff/blocks.html", context)


@operators_post
def remove_block(request: SignedIn, pk: int) -> HttpResponse:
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
    return render(request, "planning/takeoff/advertiser.html", context)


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
