"""What aired: a day's outcomes, loading its log, what is still owed, and the presenter's page."""

from collections import Counter
from datetime import date

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.views.decorators.cache import never_cache

from scheduler.clock import ONE_DAY
from scheduler.errors import Refused
from scheduler.forms.airing import MarkForm, SettlementForm
from scheduler.forms.files import LogForm
from scheduler.models import Channel, Outcome, Request, Settlement, User
from scheduler.views.airing.feeds import full_address
from scheduler.views.common.access import SignedIn, operators_only, operators_post
from scheduler.views.common.feedback import ask_first, must_ask, refusal_as_message
from scheduler.views.planning.week import first_date
from scheduler.wording import spots_in_words
from scheduler.workflows.airing import marking, studio
from scheduler.workflows.ledger import settling_debts
from scheduler.workflows.planning import queueing
from scheduler.workflows.review.cached_needs import agenda_of


@operators_only
def show(request: SignedIn, slug: str) -> HttpResponse:
    channel = get_object_or_404(Channel, slug=slug)
    on = first_date(request, channel)
    default = on if request.GET.get("from") else on - ONE_DAY
    form = LogForm(request.POST or None, request.FILES or None, initial={"date": default})
    if form.is_valid():
        file = form.cleaned_data["file"]
        kept = channel.uploads.create(kind="aired", name=file.name, content=file.read())
        return redirect(f"{reverse('preview', args=[slug, kept.pk])}?date={form.cleaned_data['date']}")
    breaks = studio.breaks_of(channel, on)
    outcomes = Counter(
        "to come" if slot.is_to_come else slot.outcome for each in breaks for slot in each.slots
    )
    owing = settling_debts.owing(channel)
    context = {
        "channel": channel,
        "on": on,
        "earlier": on - ONE_DAY,
        "later": on + ONE_DAY,
        "breaks": breaks,
        "to_mark": [start for each in breaks if each.is_over for start in each.to_mark],
        "tally": [
            (outcomes[outcome], outcome) for outcome in (*Outcome.values, "to come") if outcomes[outcome]
        ],
        "form": form,
        "outcomes": Outcome.values,
        "owing": owing,
        "settlements": settling_debts.latest_settlements(channel),
        "can_make_good": owing and not channel.archived and agenda_of(channel).needs.for_make_goods,
        "studio": channel.studio_token
        and full_address(request, reverse("studio", args=[channel.studio_token])),
    }
    return render(request, "airing/aired/index.html", context)


def address(channel: Channel, on: date) -> str:
    return f"{reverse('aired', args=[channel.slug])}?from={on}"


def marked(request: SignedIn, channel: Channel, form: MarkForm, by: User | None) -> str:
    """Marks the form's slots. Returns the anchor of the first, or none if that was refused."""
    with refusal_as_message(request):
        if not form.starts:
            raise Refused("Tick the spots to mark.")
        marking.mark(channel, form.cleaned_data["date"], form.starts, form.outcome, by)
        return f"#slot-{form.starts[0]}"
    return ""


@operators_post
def mark(request: SignedIn, slug: str) -> HttpResponse:
    channel, form = get_object_or_404(Channel, slug=slug), MarkForm(request.POST)
    if not form.is_valid():
        return redirect("aired", slug)
    anchor = marked(request, channel, form, request.user)
    return redirect(address(channel, form.cleaned_data["date"]) + anchor)


@operators_post
def make_good(request: SignedIn, slug: str) -> HttpResponse:
    channel = get_object_or_404(Channel, slug=slug)
    with refusal_as_message(request):
        if not (dates := agenda_of(channel).needs.for_make_goods):
            raise Refused("No request that is owed spots can take more in the next seven days.")
        queueing.queue(channel, dates[: queueing.MOST_DAYS], by=request.user)
        messages.success(request, "Planning days that can take the owed spots. Approve their drafts.")
        return redirect("drafts", slug)
    return redirect("aired", slug)


@operators_post
def write_off(request: SignedIn, pk: int) -> HttpResponse:
    """A person chooses the spots. A program that names none settles them all."""
    promise = get_object_or_404(Request, pk=pk)
    back, owed = reverse("aired", args=[promise.channel.slug]), settling_debts.owed_for(promise)
    form = SettlementForm(None if must_ask(request) else request.POST, owed=owed)
    if owed and not form.is_valid():
        context = {"form": form, "promise": promise, "count": sum(map(len, owed.values())), "back": back}
        return render(request, "airing/aired/settle.html", context)
    if owed:
        settling_debts.settle(promise, form.chosen, form.cleaned_data["note"], request.user)
    left = sum(map(len, settling_debts.owed_for(promise).values()))
    what = f"{spots_in_words(left)} {pluralize(left, 'is,are')}" if left else "Nothing is"
    messages.success(request, f"{what} owed to {promise.party} now.")
    return redirect(back)


@operators_post
def undo_settlement(request: SignedIn, slug: str, pk: int) -> HttpResponse:
    back, settlement = reverse("aired", args=[slug]), Settlement.objects.filter(pk=pk).first()
    if settlement and must_ask(request):
        what = f"Its spots will be owed again, and its note is lost. {settlement}"
        return ask_first(request, question="Undo the settlement?", consequence=what, button="Undo", back=back)
    settling_debts.undo(pk)
    messages.success(request, "The settlement is undone.")
    return redirect(back)


@operators_post
def studio_link(request: SignedIn, slug: str) -> HttpResponse:
    channel, is_on = get_object_or_404(Channel, slug=slug), "off" not in request.POST
    if not channel.studio_token:
        if is_on:
            studio.replace_link(channel, is_on)
    elif not must_ask(request):
        studio.replace_link(channel, is_on)
    elif "first" not in request.POST:  # which would be a second click on “Make a studio link”
        return ask_first(
            request,
            question="Replace the studio's link?" if is_on else "Switch the studio's link off?",
            consequence="The present link stops working at once, even where it is open, and for good.",
            button="Replace the link" if is_on else "Switch it off",
            back=reverse("aired", args=[slug]),
        )
    messages.success(request, "The studio has a new link." if is_on else "The studio's link is off.")
    return redirect("aired", slug)


@login_not_required
@never_cache
def for_presenter(request: SignedIn, token: str) -> HttpResponse:
    """Its link is its only key."""
    channel = Channel.objects.filter(studio_token=token, archived=False).first()
    if channel is None:
        return render(request, "airing/aired/studio_gone.html", status=404)
    if request.method == "POST":
        if (form := MarkForm(request.POST)).is_valid():
            marked(request, channel, form, by=None)
        return redirect("studio", token)
    context = {"channel": channel, "on": channel.clock.today()} | studio.todays_breaks(channel)
    response = render(request, "airing/aired/studio.html", context)
    response["X-Robots-Tag"] = "noindex"
    return response
