"""The request form, for an advertiser or for an operator on its behalf."""

from copy import copy
from datetime import date
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from allocation.intervals import subtract
from scheduler.clock import monday_of
from scheduler.errors import Refused
from scheduler.formats.spelling import DAY_NAMES
from scheduler.forms.requests import RequestForm, WindowForm, WindowFormSet, another_line, new_request
from scheduler.models import Channel, Daypart, Request, Station, Window
from scheduler.models.terms import STATIONS_OWN
from scheduler.views.common.access import SignedIn, own_advertiser
from scheduler.views.common.feedback import ask_first, must_ask, refusal_as_message, refusal_on
from scheduler.views.planning import takeoff
from scheduler.views.planning.drafts import after_a_change
from scheduler.views.sales.advertisers import placed_weeks
from scheduler.workflows.airing import billing
from scheduler.workflows.changing.takeoff import Takeoff
from scheduler.workflows.ledger import order_totals
from scheduler.workflows.ledger.request_week import Tally
from scheduler.workflows.people import throttle
from scheduler.workflows.planning import estimate, promising
from scheduler.workflows.sales import advertiser_changes, hours_grid, order_lines, requests, station_limits
from scheduler.workflows.sales.hours_grid import draw, in_week
from scheduler.workflows.station.day_inputs import DayInputs


def create(request: SignedIn, pk: int) -> HttpResponse:
    advertiser = own_advertiser(request, pk)
    key = request.GET.get("like", "")[:18]
    if key.isdecimal() and (like := advertiser.requests.filter(pk=key, channel__archived=False).first()):
        return _form(request, Request(advertiser=advertiser), another_line(like))
    if channel := Channel.objects.filter(archived=False).order_by("pk").first():
        return _form(request, Request(advertiser=advertiser), new_request(channel))
    messages.error(request, "You cannot ask for airtime yet, because the station has not set up a channel.")
    return redirect(advertiser)


def edit(request: SignedIn, pk: int) -> HttpResponse:
    asked = own_request(request, pk)
    if (asked.promised or asked.has_price) and not asked.waits and not request.user.is_operator:
        context = {"asked": asked, "weeks": _placed(request, asked)}
        return render(request, "sales/requests/promised.html", context, status=403 if request.POST else 200)
    return _form(request, asked, {})


@require_POST
def withdraw(request: SignedIn, pk: int) -> HttpResponse:
    asked = own_request(request, pk)
    if must_ask(request):
        return ask_first(
            request,
            question=f"Withdraw the request of {asked.party} from {asked}?",
            consequence="It gets no spots in later plans, and cannot be brought back. "
            "Slots that are already approved stay as they are.",
            button="Withdraw this request",
            back=asked.get_absolute_url(),
        )
    end = requests.withdraw if request.user.is_operator else advertiser_changes.withdraw
    with refusal_as_message(request):
        outcome = end(asked) or "The request is withdrawn."
        stay = "Slots that are already approved stay as they are, until the station plans those days again."
        messages.success(request, f"{outcome} {stay}")
        if request.user.is_operator:
            takeoff.offer(request, Takeoff(asked.advertiser, request=asked))
    return redirect(asked.advertiser)


def own_request(request: SignedIn, pk: int) -> Request:
    asked = get_object_or_404(Request, pk=pk)
    own_advertiser(request, asked.advertiser_id)
    return asked


def _placed(request: SignedIn, asked: Request) -> list[Tally]:
    return placed_weeks([asked], with_drafts=request.user.is_operator).get(asked.pk, [])


def _save(request: SignedIn, form: RequestForm, windows: list[Window]) -> str | None:
    since, as_line = form.cleaned_data.get("applies_from"), form.cleaned_data.get("as_line", False)
    try:
        if not request.user.is_operator:
            return advertiser_changes.save_request(form.instance, windows, since, as_line)
        promising.save_as_station(form.instance, windows, form.cleaned_data["anyway"], since, as_line)
    except order_lines.Overlapping:
        form.overlaps = True
        raise
    except promising.DoesNotFit:
        form.does_not_fit = True
        raise
    return None


def _form(request: SignedIn, asked: Request, initial: dict[str, Any]) -> HttpResponse:
    """Saves, unless the form was sent with `check`: then it comes back with its estimate and spare rows."""
    weeks = _placed(request, asked) if asked.pk and "live" not in request.POST else []
    form = RequestForm(
        request.POST or None, instance=asked, initial=initial, as_station=request.user.is_operator
    )
    rows: Any = WindowFormSet(request.POST, prefix="windows")
    stored = list(asked.windows.all()) if asked.pk else []
    if not request.POST:
        windows, programmes = [w for w in stored if not w.programme], [w for w in stored if w.programme]
        rows = _rows(windows, [])
    else:
        valid = all([form.is_valid(), rows.is_valid()])
        windows, programmes = rows.windows(), rows.programmes(stored)
        if "check" in request.POST:
            if (stroke := WindowForm(request.POST, prefix="stroke")).is_valid():
                windows = draw(windows, Window(**stroke.cleaned_data), erase="erase" in request.POST)
            if "live" in request.POST or not any(rows.errors):
                rows = _rows(windows, rows.unfinished())
        elif valid:
            with refusal_on(form):
                note = _save(request, form, windows + programmes)
                messages.success(request, f"The request is saved. {note or ''}".strip())
                return after_a_change(request, [asked.channel], asked.advertiser)
    context = {"form": form, "windows": rows, "asked": asked, "weeks": weeks, "chosen": windows + programmes}
    context["is_typing"] = (rows.is_bound and any(rows.errors)) or "check" in request.POST
    context |= _grid_and_estimate(request, form, windows + programmes)
    return render(request, "sales/requests/form.html", context)


def _rows(windows: list[Window], unfinished: list[dict[str, Any]]) -> Any:
    initial = [{"days": window.days, "start": window.start, "end": window.end} for window in windows]
    return WindowFormSet(initial=initial + unfinished, prefix="windows")


def first_day_to_show(asked: Request, channel: Channel) -> date:
    first = channel.first_open_day() or channel.clock.today()
    if asked.first_day and (asked.first_day > first or (asked.last_day and asked.last_day < first)):
        return asked.first_day
    return first


def _grid_and_estimate(request: SignedIn, form: RequestForm, windows: list[Window]) -> dict[str, Any]:
    asked = form.instance
    channel = asked.channel if asked.channel_id else form.initial["channel"]
    first_open = channel.first_open_day()
    first = first_day_to_show(asked, channel)
    week = estimate.others_week(channel, first, asked.advertiser_id)
    chosen = in_week(window for window in windows if not window.programme)
    grid = hours_grid.grid(week, windows)
    dayparts: dict[bool, list[tuple[Daypart, bool]]] = {True: [], False: []}
    for part in Daypart.objects.all():
        dayparts[hours_grid.has_breaks(grid, part)].append((part, not subtract(in_week([part]), chosen)))
    return {
        "channel": channel,
        "first_open": first_open,
        "grid": grid,
        "day_names": [name[:3] for name in DAY_NAMES],
        "dayparts": dayparts[True],
        "idle_dayparts": dayparts[False],
        "programmes": hours_grid.programme_titles(channel, windows),
        "off_air": _off_air(week, windows),
        "starts_closed": not asked.pk and first_open and asked.first_day and asked.first_day < first_open,
        "shows_prices": any(f.value() or f.errors for f in form.prices()) or billing.station_uses_prices(),
        "will_wait": not form.fields.keys() & STATIONS_OWN and Station.stored().accepts_requests,
        "spot": asked.min_length if asked.whole_spots else 0,
    } | _estimate(request, form, windows, first)


def _estimate(request: SignedIn, form: RequestForm, windows: list[Window], first: date) -> dict[str, Any]:
    """It is slow, so only a form that was sent gets one; grid.js sends it once the page is open."""
    asked, is_checking = form.instance, "check" in request.POST
    if not form.is_bound or not windows:
        return {}
    faults = [f"{field.label}: {error}" for field in form for error in field.errors]
    if is_checking and form.errors:
        return {"obstacles": [*faults, *form.non_field_errors()]}
    # Only the fields' own errors count: a request that Save refused as a whole can still be estimated.
    if faults or asked.first_day > asked.last_day:
        return {}
    if is_checking and (cause := _refusal_to_come(request, form, windows)):
        return {"obstacles": [cause]}
    entered = monday_of(asked.entered_on or asked.channel.clock.today())  # earlier weeks order nothing
    spots = order_totals.by_terms(asked, windows, asked.channel.day_start, since=entered)
    total = {"in_all": spots, "amount": billing.for_all(asked, spots), "has_total": True}
    if asked.filler:
        return total
    if not throttle.may_estimate(request.user):
        return total | {"is_resting": True}
    return total | {"estimate": estimate.estimate(asked, windows, first)}


def _refusal_to_come(request: SignedIn, form: RequestForm, windows: list[Window]) -> str:
    """What Save would say, as far as that can be told without the channel's lock."""
    try:
        order_lines.choose(form.instance, windows, form.cleaned_data.get("as_line", False))
        if not request.user.is_operator:
            station_limits.hold_to_them(copy(form.instance))
    except Refused as refusal:
        return str(refusal)
    return ""


def _off_air(week: list[DayInputs], windows: list[Window]) -> list[str]:
    """The chosen programmes that do not air in this week."""
    titles = {airing.title.casefold() for day in week for airing in day.airings}
    return sorted({w.programme for w in windows if w.programme and w.programme.casefold() not in titles})
