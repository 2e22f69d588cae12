from datetime import date

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from scheduler import habits
from scheduler.forms.station import StationForm
from scheduler.models import Channel, Station
from scheduler.views.access import SignedIn, operators_only
from scheduler.workflows import mail
from scheduler.workflows.station.settings import save_station


@operators_only
def edit(request: SignedIn) -> HttpResponse:
    form = StationForm(request.POST or None, instance=Station.stored())
    if form.is_valid():
        save_station(form.instance)
        messages.success(request, "The station's settings are saved.")
        return redirect("station")
    return render(request, "station/edit.html", {"form": form, "can_mail": mail.is_configured()})


def station_date() -> date:
    """Today, for a page that belongs to no one channel: the earliest broadcast day that is on the air."""
    channels = Channel.objects.filter(archived=False)
    return min((channel.clock.today() for channel in channels), default=timezone.now().date())


def name(request: HttpRequest) -> dict[str, object]:
    """A context processor. The page for a server error has none, so it needs no database."""
    return {"station": lambda: habits.current().name}
