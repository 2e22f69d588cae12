"""A channel's Playout tab: the state of its folder, the logs dropped there, and how its days are written."""

from copy import copy

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from scheduler.errors import Refused
from scheduler.formats.writing import log_templates
from scheduler.formats.writing.bundles import AudioNames, by_pattern
from scheduler.forms.playout import PlayoutForm
from scheduler.models import Channel, PlayoutFolder
from scheduler.views.common.access import SignedIn, operators_only, operators_post
from scheduler.views.common.feedback import ask_first, must_ask, refusal_on
from scheduler.workflows.files import bundling
from scheduler.workflows.playout import dropped_logs
from scheduler.workflows.station import channels

LINES_SHOWN = 8
LOGS_SHOWN = 7


@operators_only
def show(request: SignedIn, slug: str) -> HttpResponse:
    """A ready-made layout, like the Preview button, fills in the form and saves nothing."""
    channel = get_object_or_404(Channel, slug=slug)
    shown = copy(channel)
    if layout := log_templates.READY_MADE.get(request.GET.get("layout", "")):
        _, shown.log_line, shown.log_name, shown.log_encoding = layout
        shown.playout_formats = list(dict.fromkeys([*shown.playout_formats, "log"]))
    form = PlayoutForm(request.POST or None, instance=shown)
    if form.is_valid() and "preview" not in request.POST:
        with refusal_on(form):
            channels.save_channel(shown)
            messages.success(request, f"Saved the playout settings of {channel}.")
            return redirect("playout", slug)
    context = {
        "channel": channel,
        "form": form,
        "folder": PlayoutFolder.objects.filter(channel=channel).first(),
        "logs": channel.dropped_logs.all()[:LOGS_SHOWN],
        "layouts": log_templates.READY_MADE,
        "fields": log_templates.FIELDS,
        "is_unsaved": bool(layout or form.is_bound),
    }
    return render(request, "airing/playout.html", context | ({} if form.errors else _preview(shown)))


def _preview(channel: Channel) -> dict[str, object]:
    now = channel.clock.local(timezone.now())
    coming = channel.schedules.approved().filter(date__gte=channel.clock.today(), slots__isnull=False)
    dates = list(coming.order_by("date").values_list("date", flat=True).distinct()[:2])
    warnings = []
    for log in bundling.bundles_of(channel, "log", dates, AudioNames(channel)):
        [(name, text)], warnings = log.texts.items(), log.left_out
        if lines := text.decode(channel.log_encoding).splitlines():
            return {"name": name, "lines": lines[:LINES_SHOWN], "count": len(lines), "warnings": warnings}
    try:
        lines = [log_templates.example_line(channel, now.replace(minute=20, second=0))]
    except Refused as refusal:
        lines, warnings = [], [str(refusal)]
    return {"name": by_pattern(channel.log_name, now), "lines": lines, "warnings": warnings}


@operators_post
def dismiss_log(request: SignedIn, slug: str, upload_id: int) -> HttpResponse:
    channel = get_object_or_404(Channel, slug=slug)
    waiting = channel.uploads.filter(pk=upload_id)
    if log := channel.dropped_logs.filter(upload__in=waiting).first():
        if must_ask(request):
            return ask_first(
                request,
                question=f"Stop asking about {log}?",
                consequence="The file stays in the playout folder, and its spots stay as they are.",
                button="Stop asking",
                back=log.get_absolute_url(),
            )
        dropped_logs.answer(log, None)
        messages.success(request, f"{log} no longer waits.")
    return redirect("home")
