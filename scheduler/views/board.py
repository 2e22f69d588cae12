"""A channel's days: its week, planning or approving several at once, and their time for sale."""

from calendar import monthrange
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import compress

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize

from scheduler.clock import EARLIEST, LATEST, ONE_DAY, dates_from, monday_of
from scheduler.formats.spelling import read_date
from scheduler.forms.planning import DaysForm, RangeForm
from scheduler.habits import dated
from scheduler.models import Channel, Daypart, Status
from scheduler.models.schedules import UNDER_WAY
from scheduler.views.access import SignedIn, operators_only, operators_post
from scheduler.views.board_days import BoardDay, board_days
from scheduler.views.channels import first_steps
from scheduler.views.feedback import refusal_as_message, refusal_on
from scheduler.views.feeds import subscription
from scheduler.workflows.ledger.tally import Tally
from scheduler.workflows.ledger.weeks import week_of
from scheduler.workflows.planning import out_of_date, queueing
from scheduler.workflows.planning.for_sale import added, time_for_sale
from scheduler.workflows.review import approval, hand_edits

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
            return redirect(request.get_full_path())
    elif action == "approve":
        _approve(request, channel, dates)
        return redirect(request.get_full_path())
    elif action == "cancel":
        _cancel(request, channel)
        return redirect(request.get_full_path())

    days = board_days(channel, dates)
    context = {
        "channel": channel,
        "today": channel.clock.today(),
        "tomorrow": channel.clock.today() + ONE_DAY,
        "days": days,
        "form": form,
        "has_drafts": any(day.draft for day in days),
        "under_way": _count_under_way(channel, days),
        "earlier": first - WEEK,
        "later": first + WEEK,
        "feed": subscription(request, channel),
        "out_of_date": out_of_date.in_feed(channel, {day.inputs.day.date: day.inputs for day in days}),
        "order_weeks": _order_weeks(channel, dates),
        "edited": list(filter(None, (hand_edits.before_planning(day.edited) for day in days if day.edited))),
        "steps": first_steps(channel),
    }
    return render(request, "channels/week.html", context)


@operators_post
def plan_days(request: SignedIn, slug: str) -> HttpResponse:
    """Plans the days that a button names, with the default method and effort."""
    channel, form = get_object_or_404(Channel, slug=slug), DaysForm(request.POST)
    if form.is_valid():
        with refusal_as_message(request):
            first, *others = queueing.queue(channel, form.cleaned_data["dates"], by=request.user)
            return redirect(week_address(channel, first.date) if others else first)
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
    """Each ticked box names a draft and the state in which the board showed it."""
    ticked = set(request.POST.getlist("draft"))
    ids = [key for text in ticked if (key := text.partition(":")[0]).isdecimal() and len(key) < 18]
    drafts = list(channel.schedules.for_lists().filter(pk__in=map(int, ids)))
    seen = [draft for draft in drafts if f"{draft.pk}:{draft.edits}" in ticked]
    refusals = {draft: approval.EDITED_MEANWHILE for draft in drafts if draft not in seen}
    waiting = [draft for draft in seen if draft.status != Status.APPROVED]
    refusals |= approval.approve_all(waiting, request.user)
    if count := len(drafts) - len(refusals):
        messages.success(request, f"Approved {count} day{pluralize(count)}.")
    for draft, cause in refusals.items():
        messages.error(request, f"{dated(draft.date)} was not approved. {cause}")
    if drafts:
        _tell_left_out(request, channel, sorted(set(dates) - {draft.date for draft in drafts}))
    else:
        messages.error(request, "Tick the days to approve.")


def _tell_left_out(request: SignedIn, channel: Channel, dates: Sequence[date]) -> None:
    days = [day for day in board_days(channel, dates) if not day.is_over] if dates else []
    causes = {
        "Still being planned": [day for day in days if day.latest and day.latest.under_way],
        "Not ticked": [day for day in days if day.draft],
    }
    for cause, left in causes.items():
        if left:
            named = "; ".join(dated(day.inputs.day.date) for day in left)
            messages.warning(request, f"{cause}, and so not approved: {named}.")


def _cancel(request: SignedIn, channel: Channel) -> None:
    count = queueing.cancel(channel, list(channel.schedules.having(UNDER_WAY).values_list("pk", flat=True)))
    messages.success(request, f"Cancelled the planning of {count} day{pluralize(count)}.")


@operators_only
def for_sale(request: SignedIn, slug: str) -> HttpResponse:
    channel = get_object_or_404(Channel, slug=slug)
    on, is_month = first_date(request, channel), request.GET.get("span") == "month"
    if not EARLIEST + timedelta(days=7) <= on <= LATEST:
        raise Http404
    first, count = (on.replace(day=1), monthrange(on.year, on.month)[1]) if is_month else (monday_of(on), 7)
    dates = dates_from(first, count)
    dayparts = list(Daypart.objects.all())
    days = time_for_sale(channel, dates, dayparts)
    totals = [added(column) for column in zip(*(day.parts for day in days), strict=True)]
    shown = [total.offered for total in totals]  # a daypart without breaks needs no column
    context = {
        "channel": channel,
        "on": on,
        "span": "month" if is_month else "week",
        "dayparts": list(compress(dayparts, shown)),
        "days": [replace(day, parts=list(compress(day.parts, shown))) for day in days],
        "whole": added([day.whole for day in days]),
        "parts": list(compress(totals, shown)),
        "earlier": dates[0] - ONE_DAY,
        "later": dates[-1] + ONE_DAY,
    }
    return render(request, "channels/for_sale.html", context)


def _order_weeks(channel: Channel, dates: Sequence[date]) -> list[tuple[date, list[Tally]]]:
    """The numbers of each week that these days touch, with those that are short first."""
    if not channel.requests.active().numbered().exists():
        return []
    weeks = []
    for monday in sorted({monday_of(on) for on in dates}):
        week = [tally for tally in week_of(channel, monday, with_drafts=True) if tally.number]
        week.sort(key=lambda tally: (not tally.is_short, str(tally.request.party).casefold()))
        if week:
            weeks.append((monday, week))
    return weeks
