"""A channel's Breaks page: adding, changing and removing breaks."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import timedelta

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from scheduler.display_style import dated
from scheduler.formats.reading.breaks import describe_break
from scheduler.formats.spelling import write_days
from scheduler.forms.channels import BreakForm, ChangeBreaksForm, PatternForm, WholeDayForm
from scheduler.models import Break, Channel
from scheduler.views.common import feedback
from scheduler.views.common.access import SignedIn, operators_only, operators_post
from scheduler.views.planning.week import first_date
from scheduler.views.station.channels import first_steps
from scheduler.wording import a_few, counted
from scheduler.workflows.saving.batches import Summary
from scheduler.workflows.station import breaks, channels

DATED_AT_A_TIME = timedelta(days=14)
MOST_NAMED = 5


@operators_only
def index(request: SignedIn, slug: str) -> HttpResponse:
    channel = get_object_or_404(Channel, slug=slug)
    if "sells" in request.POST:
        return _choose_whole_day(request, channel)
    hourly = "pattern" in request.POST
    pattern = PatternForm(request.POST if hourly else None, prefix="hourly")
    single = BreakForm(None if hourly else request.POST or None)
    form = pattern if hourly else single
    if form.is_valid():
        with feedback.refusal_on(form):
            return _add(request, channel, form)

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
    return render(request, "station/breaks.html", context)


def _choose_whole_day(request: SignedIn, channel: Channel) -> HttpResponse:
    if (form := WholeDayForm(request.POST)).is_valid():
        with feedback.refusal_as_message(request):
            channels.set_whole_day(channel, sells := form.cleaned_data["sells"] == "day")
            messages.success(
                request, f"{channel} sells {'its whole day' if sells else 'airtime in breaks only'}."
            )
    return redirect("breaks", channel.slug)


def _add(request: SignedIn, channel: Channel, form: BreakForm | PatternForm) -> HttpResponse:
    new, overwrite = form.breaks(), not feedback.must_ask(request)
    try:
        if isinstance(form, BreakForm) and new[0].date:
            changes = breaks.add_dated(channel, new[0], form.keeps_weekly, overwrite)
        else:
            changes = breaks.add_weekly(channel, new, overwrite)
    except breaks.Overwrites as clash:
        return feedback.ask_first(
            request,
            question=f"Change the length of {counted(len(clash.changed), 'break')}?",
            consequence=f"{channel} already has a break at that time. "
            f"It would now have: {a_few(clash.changed, MOST_NAMED)}.",
            button="Change the length",
            back=reverse("breaks", args=[channel.slug]),
        )
    return _saved(request, channel, changes)


@operators_post
def change(request: SignedIn, slug: str) -> HttpResponse:
    channel = get_object_or_404(Channel, slug=slug)
    if not (chosen := _chosen(request, channel)):
        messages.error(request, "Tick the breaks to change.")
        return redirect("breaks", slug)
    form = ChangeBreaksForm(chosen, request.POST if "start" in request.POST else None)
    if form.is_valid():
        with feedback.refusal_on(form):
            return _saved(request, channel, breaks.change_breaks(channel, chosen, **form.cleaned_data))
    context = {"channel": channel, "form": form, "chosen": chosen, "named": _named(chosen)}
    return render(request, "station/change_breaks.html", context)


@operators_post
def remove(request: SignedIn, slug: str) -> HttpResponse:
    channel = get_object_or_404(Channel, slug=slug)
    if not (chosen := _chosen(request, channel)):
        gone = feedback.is_confirmed(request)
        messages.error(request, "Those breaks are already removed." if gone else "Tick the breaks to remove.")
        return redirect("breaks", slug)
    with feedback.refusal_as_message(request):
        channel.refuse_if_archived()
        if feedback.must_ask(request):
            return feedback.ask_first(
                request,
                question=f"Remove {counted(len(chosen), 'break')}?",
                consequence=f"{channel} will no longer offer: {_named(chosen)}. "
                "Approved days keep their spots until you plan them again.",
                button=f"Remove {counted(len(chosen), 'break')}",
                back=reverse("breaks", args=[slug]),
            )
        changes = breaks.remove_breaks(channel, [each.pk for each in chosen])
        messages.success(request, f"Removed {counted(len(changes.removed), 'break')}.")
        feedback.tell_consequences(request, changes)
    return redirect("breaks", slug)


def _chosen(request: SignedIn, channel: Channel) -> list[Break]:
    """A whole group, or else the ticked ones, in the order in which they were listed."""
    listed = request.POST.get("all", "").split() or request.POST.getlist("break")
    keys = dict.fromkeys(int(pk) for pk in listed if pk.isdecimal() and len(pk) < 18)
    found = channel.breaks.in_bulk(list(keys))
    return [found[pk] for pk in keys if pk in found]


def _saved(request: SignedIn, channel: Channel, changes: Summary) -> HttpResponse:
    messages.success(request, f"Breaks: {changes}.")
    if changes.changed:
        messages.info(request, f"Now: {a_few(changes.changed, MOST_NAMED)}.")
    feedback.tell_consequences(request, changes, changes.warnings)
    return redirect("breaks", channel.slug)


def _named(chosen: Sequence[Break]) -> str:
    return a_few([describe_break(each) for each in chosen], MOST_NAMED)
