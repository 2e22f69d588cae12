"""A channel's days: its week, and planning or approving several at once."""

from collections.abc import Sequence
from datetime import date, timedelta

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize

from scheduler.clock import ONE_DAY, dates_from, monday_of
from scheduler.display_style import dated
from scheduler.formats.spelling import read_date
from scheduler.forms.planning import DaysForm, RangeForm, SpanForm
from scheduler.models import Channel, Status
from scheduler.models.schedules import UNDER_WAY
from scheduler.views.airing.feeds import subscription
from scheduler.views.common.access import SignedIn, operators_only, operators_post
from scheduler.views.common.feedback import ask_first, must_ask, refusal_as_message, refusal_on
from scheduler.views.planning.drafts import approve_ticked
from scheduler.views.planning.week_days import BoardDay, board_days, notes_on
from scheduler.views.planning.week_rows import week_rows, week_titles
from scheduler.views.station.channels import first_steps
from scheduler.workflows.planning import out_of_date, queueing
from scheduler.workflows.review import approval, lost_edits

WEEK = timedelta(days=7)


@operators_only
def week(request: SignedIn, slug: str) -> HttpResponse:
    channel = get_object_or_404(Channel, slug=slug)
    first = first_date(request, channel)
    dates = dates_from(first, WEEK.days)

    action = request.POST.get("action")
    form = RangeForm(request.POST if action == "plan" else None, initial={"first": first, "last": dates[-1]})
    if form.is_valid():
        with refusal_on(form):
            _plan(request, channel, **form.cleaned_data)
            is_in_view = {form.cleaned_data["first"], form.cleaned_data["last"]} <= set(dates)
            is_past = form.cleaned_data["last"] < channel.clock.today()
            return redirect(request.get_full_path()) if is_in_view or is_past else redirect("drafts", slug)
    elif action == "approve":
        _approve(request, channel, dates)
        return redirect(request.get_full_path())
    elif action == "cancel":
        _cancel(request, channel)
        return redirect(request.get_full_path())

    days = board_days(channel, dates)
    waiting = channel.schedules.filter(status=Status.DRAFT, date__gte=channel.clock.today())
    context = {
        "channel": channel,
        "today": channel.clock.today(),
        "tomorrow": channel.clock.today() + ONE_DAY,
        "days": days,
        "form": form,
        "back_form": SpanForm(
            prefix="back", initial={"first": max(first, channel.clock.today() + ONE_DAY), "last": dates[-1]}
        ),
        "other_drafts": waiting.exclude(date__in=dates).values("date").distinct().count(),
        "has_drafts": any(day.draft for day in days),
        "under_way": _count_under_way(channel, days),
        "earlier": monday_of(first - ONE_DAY),
        "later": monday_of(first) + WEEK,
        "feed": subscription(request, channel),
        "out_of_date": out_of_date.in_feed(channel, {day.date: day.inputs for day in days}),
        "rows": week_rows(channel, days),
        "weeks": week_titles(channel, days),
        "notes": notes_on(days),
        "blocks": list(dict.fromkeys(block for day in days for block in day.inputs.blocks)),
        "edited": list(filter(None, (lost_edits.before_planning(day.edited) for day in days if day.edited))),
        "steps": first_steps(channel),
    }
    return render(request, "planning/week.html", context)


@operators_post
def plan_days(request: SignedIn, slug: str) -> HttpResponse:
    """Plans the days that a button names, with the default method and effort."""
    channel, form = get_object_or_404(Channel, slug=slug), DaysForm(request.POST)
    if form.is_valid():
        with refusal_as_message(request):
            first, *others = queueing.queue(channel, form.cleaned_data["dates"], by=request.user)
            return redirect("drafts", slug) if others else redirect(first)
    return redirect("today")


def week_address(channel: Channel, first: date) -> str:
    return f"{channel.get_absolute_url()}?from={first}"


def first_date(request: SignedIn, channel: Channel) -> date:
    """Where a page of days begins: at `?from=`, or today."""
    try:
        return read_date(request.GET["from"]) if request.GET.get("from") else channel.clock.today()
    except ValueError as error:
        raise Http404 from error


def _count_under_way(channel: Channel, days: Sequence[BoardDay]) -> int:
    """A run that the page shows as under way counts even if it has just ended, so the page looks again."""
    shown = {day.latest.pk for day in days if day.latest and day.latest.under_way}
    return len(shown.union(channel.schedules.having(UNDER_WAY).values_list("pk", flat=True)))


def _plan(request: SignedIn, channel: Channel, first: date, last: date, method: str, effort: str) -> None:
    dates = dates_from(first, min((last - first).days + 1, queueing.MOST_DAYS + 1))
    queueing.queue(channel, dates, method, effort, by=request.user)


def _approve(request: SignedIn, channel: Channel, dates: Sequence[date]) -> None:
    if ticked := approve_ticked(request, channel):
        _tell_left_out(request, channel, sorted(set(dates) - set(ticked)))


@operators_post
def unapprove_days(request: SignedIn, slug: str) -> HttpResponse:
    channel, form = get_object_or_404(Channel, slug=slug), SpanForm(request.POST, prefix="back")
    if not form.is_valid():
        messages.error(
            request, "No approval was taken back. Give a first day, and a last that is not before it."
        )
        return redirect(channel)
    first, last = form.cleaned_data["first"], form.cleaned_data["last"]
    if must_ask(request):
        return ask_first(
            request,
            question=f"Take back the approvals from {dated(first)} to {dated(last)}?",
            consequence="Their slots leave the calendars and downloads at once. "
            "If the station sends e-mail, their advertisers are told.",
            button="Take back the approvals",
            back=week_address(channel, first),
        )
    with refusal_as_message(request):
        count = len(approval.unapprove_all(channel, first, last, request.user))
        messages.success(request, f"Took back the approval of {count} day{pluralize(count)}.")
    return redirect(week_address(channel, first))


def _tell_left_out(request: SignedIn, channel: Channel, dates: Sequence[date]) -> None:
    days = [day for day in board_days(channel, dates) if not day.is_over] if dates else []
    causes = {
        "Still being planned": [day for day in days if day.latest and day.latest.under_way],
        "Not ticked": [day for day in days if day.draft],
    }
    for cause, left in causes.items():
        if left:
            named = "; ".join(dated(day.date) for day in left)
            messages.warning(request, f"{cause}, and so not approved: {named}.")


def _cancel(request: SignedIn, channel: Channel) -> None:
    count = queueing.cancel(channel, list(channel.schedules.having(UNDER_WAY).values_list("pk", flat=True)))
    messages.success(request, f"Cancelled the planning of {count} day{pluralize(count)}.")
