from django.http import HttpResponse
from django.shortcuts import render

from scheduler.models import TrailEntry
from scheduler.views.access import SignedIn, operators_only

PAGE = 100


@operators_only
def index(request: SignedIn) -> HttpResponse:
    entries = TrailEntry.objects.select_related("user", "channel")
    if (before := request.GET.get("before", "")[:18]).isdecimal():
        entries = entries.filter(pk__lt=int(before))
    shown = list(entries[: PAGE + 1])
    return render(
        request, "change_log.html", {"entries": shown[:PAGE], "older": shown[PAGE:] and shown[PAGE - 1].pk}
    )
