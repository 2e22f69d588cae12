"""An uploaded file's preview, where the operator says how to read it and then confirms it."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from scheduler.errors import Refused
from scheduler.formats.options import Ambiguous
from scheduler.formats.tables.finding import NoHeader
from scheduler.formats.tables.rows import FaultyRows
from scheduler.forms.files import ColumnsForm, OptionsForm
from scheduler.models import Channel, Upload
from scheduler.views import aired
from scheduler.views.access import SignedIn, operators_only
from scheduler.views.summaries import tell_consequences
from scheduler.workflows.files import column_choices, loading

MOST_LINES = 200  # of each kind of change that a preview lists


@operators_only
def preview(request: SignedIn, slug: str, upload_id: int) -> HttpResponse:
    """Shows what loading would change. Posting to the same address loads it."""
    channel = get_object_or_404(Channel, slug=slug)
    upload: Upload | None = channel.uploads.filter(pk=upload_id).first()
    if upload is None:
        messages.info(
            request,
            "That file has already been loaded, or its preview has expired. "
            "To load it, choose the file again.",
        )
        return redirect("files", slug)
    file = upload.kind, channel, bytes(upload.content)
    answers = OptionsForm(request.GET).options()
    back = aired.address(channel, answers.date) if answers.date else reverse("files", args=[slug])
    remembered = column_choices.recalled(*file, answers)
    options = remembered or answers
    outline = loading.outline_of(*file, options)
    columns = outline and ColumnsForm(request.GET, outline, options)

    def page(**context: Any) -> HttpResponse:
        context |= {
            "channel": channel,
            "upload": upload,
            "columns": columns,
            "most": MOST_LINES,
            "back": back,
        }
        context["answers"] = {
            name: value for name, value in request.GET.items() if getattr(answers, name, "")
        }
        if remembered and not (columns and columns.is_bound):
            context["recalled"] = column_choices.RECALLED
        return render(request, "files/preview.html", context)

    if columns and columns.is_bound:
        if not columns.is_valid():
            return page(needs_columns=True)
        options = columns.applied_to(answers)
    try:
        changes = loading.load(*file, options, dry_run=request.method != "POST")
    except Ambiguous as question:
        return page(question=question)
    except FaultyRows as refusal:
        return page(faults=refusal.faults)
    except Refused as refusal:
        return page(refusal=refusal, needs_columns=isinstance(refusal, NoHeader))
    if request.method != "POST":
        lists = changes.findings | {
            "Added": changes.added,
            "Changed": changes.changed,
            "Removed": changes.removed,
        }
        listed = [(name, len(lines), lines[:MOST_LINES]) for name, lines in lists.items() if lines]
        return page(changes=changes, listed=listed)
    if columns and columns.is_bound:
        column_choices.remember(*file, options)
    upload.delete()
    messages.success(request, f"{upload.kind.capitalize()}: {changes}.")
    tell_consequences(request, changes)
    return redirect(back)
