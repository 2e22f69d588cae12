"""The station as a whole: its settings, dayparts and changes, and its health for a monitor."""

from datetime import date

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.cache import never_cache

from scheduler import display_style
from scheduler.forms.station import DaypartFormSet, StationForm
from scheduler.models import Channel, Daypart, Station, TrailEntry
from scheduler.views.common.access import SignedIn, operators_only
from scheduler.views.common.feedback import ask_first, must_ask
from scheduler.workflows import mail
from scheduler.workflows.operations.health import PARTS, is_well, is_worker_missing
from scheduler.workflows.station.settings import left_out, replace_dayparts, save_station

CHANGES_PER_PAGE = 100


@operators_only
def edit(request: SignedIn) -> HttpResponse:
    form = StationForm(request.POST or None, instance=Station.stored())
    if form.is_valid():
        save_station(form.instance)
        messages.success(request, "The station's settings are saved.")
        return redirect("station")
    return render(request, "station/settings.html", {"form": form, "can_mail": mail.is_configured()})


def station_date() -> date:
    """Today, for a page that belongs to no one channel: the earliest broadcast day that is on the air."""
    channels = Channel.objects.filter(archived=False)
    return min((channel.clock.today() for channel in channels), default=timezone.now().date())


def name(request: HttpRequest) -> dict[str, object]:
    """A context processor. The page for a server error has none, so it needs no database."""
    return {"station": lambda: display_style.current().name}


@operators_only
def edit_dayparts(request: SignedIn) -> HttpResponse:
    stored = None if request.POST else list(Daypart.objects.values("name", "days", "start", "end"))
    rows = DaypartFormSet(request.POST or None, initial=stored, form_kwargs={"empty_permitted": True})
    if rows.is_valid():
        dayparts = [Daypart(**row) for row in rows.cleaned_data if row]
        gone = left_out(dayparts)
        if gone and must_ask(request):
            return ask_first(
                request,
                question=f"Remove {', '.join(map(str, gone))}?",
                consequence="A removed daypart can no longer be ticked. Saved requests keep its times.",
                button="Remove and save",
                back=request.path,
            )
        replace_dayparts(dayparts)
        messages.success(request, "The dayparts are saved.")
        return redirect("dayparts")
    return render(request, "station/daypart.html", {"rows": rows})


@operators_only
def changes(request: SignedIn) -> HttpResponse:
    entries = TrailEntry.objects.select_related("user", "channel")
    if (before := request.GET.get("before", "")[:18]).isdecimal():
        entries = entries.filter(pk__lt=int(before))
    shown = list(entries[: CHANGES_PER_PAGE + 1])
    return render(
        request,
        "station/changes.html",
        {
            "entries": shown[:CHANGES_PER_PAGE],
            "older": shown[CHANGES_PER_PAGE:] and shown[CHANGES_PER_PAGE - 1].pk,
        },
    )


@login_not_required
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    asked = request.GET.getlist("part") or list(PARTS)
    if not set(asked) <= set(PARTS):
        return JsonResponse({"error": f"The parts are: {', '.join(PARTS)}."}, status=400)
    found = {part: is_well(part) for part in PARTS if part in asked}
    return JsonResponse(found, status=200 if all(found.values()) else 503)


def health_banner(request: HttpRequest) -> dict[str, object]:
    """A context processor. The query runs only on a page that can show the banner."""
    return {"is_worker_missing": is_worker_missing}
