"""Files in and out: uploads, the preview where an operator says how to read one, and downloads."""

import codecs
from io import BytesIO
from typing import Any

from django.contrib import messages
from django.http import FileResponse, Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from scheduler.errors import Refused
from scheduler.formats.options import Ambiguous
from scheduler.formats.tables.finding import NoHeader
from scheduler.formats.tables.rows import FaultyRows
from scheduler.formats.writing.spreadsheets import TEMPLATES
from scheduler.forms.files import ColumnsForm, ExportForm, OptionsForm, UploadForm
from scheduler.models import Channel, Upload
from scheduler.views.airing import aired
from scheduler.views.common.access import SignedIn, operators_only
from scheduler.views.common.feedback import refusal_on, tell_consequences
from scheduler.workflows.files import exporting, loading
from scheduler.workflows.playout import dropped_logs, reading_logs

MOST_LINES = 200  # of each kind of change that a preview lists


@operators_only
def index(request: SignedIn, slug: str) -> HttpResponseBase:
    channel = get_object_or_404(Channel, slug=slug)
    upload = UploadForm(request.POST or None, request.FILES or None)
    if upload.is_valid():
        file = upload.cleaned_data["file"]
        kept = channel.uploads.create(kind=upload.cleaned_data["kind"], name=file.name, content=file.read())
        return redirect("preview", slug, kept.pk)

    initial = {"date": request.GET.get("date", channel.clock.today())}
    export, doubtful = ExportForm(request.GET if "format" in request.GET else None, initial=initial), None
    if export.is_valid():
        with refusal_on(export):
            chosen = export.cleaned_data
            file = exporting.export(channel, chosen["format"], chosen["date"], days=chosen["days"])
            was_warned = request.GET.get("warned_of", file.name) == file.name  # a link names no file
            if not file.warnings or ("anyway" in request.GET and was_warned):
                return download(file, for_people=chosen["format"] != "log")
            doubtful = file
    context = {"channel": channel, "upload": upload, "export": export, "doubtful": doubtful}
    return render(request, "station/files/index.html", context | {"templates": list(TEMPLATES)})


@operators_only
def template(request: SignedIn, kind: str) -> HttpResponseBase:
    if kind not in TEMPLATES:
        raise Http404
    return download(exporting.File(f"{kind}.csv", TEMPLATES[kind].encode()))


def download(file: exporting.File, for_people: bool = True) -> FileResponse:
    is_for_excel = for_people and file.name.endswith(".csv")
    mark = codecs.BOM_UTF8 if is_for_excel else b""  # without it Excel garbles accents
    return FileResponse(
        BytesIO(mark + file.open().read()) if mark else file.open(), as_attachment=True, filename=file.name
    )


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
    dropped = channel.dropped_logs.filter(upload=upload).first()
    answers = OptionsForm(request.GET).options()
    answers = reading_logs.options_for(dropped, answers) if dropped else answers
    back = aired.address(channel, answers.date) if answers.date else reverse("files", args=[slug])
    remembered = loading.recalled_columns(*file, answers)
    options = remembered or answers
    outline = loading.outline_of(*file, options)
    columns = outline and ColumnsForm(request.GET, outline, options)

    def page(**context: Any) -> HttpResponse:
        context.setdefault("columns", columns)
        context |= {
            "channel": channel,
            "upload": upload,
            "most": MOST_LINES,
            "back": back,
            "dropped": dropped,
        }
        context["answers"] = {
            name: value for name, value in request.GET.items() if getattr(answers, name, "")
        }
        if remembered and not (columns and columns.is_bound):
            context["recalled"] = loading.RECALLED
        return render(request, "station/files/preview.html", context)

    if upload.kind == "aired" and not answers.date:
        return page(needs_date=True, columns=None)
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
        loading.remember_columns(*file, options)
    if dropped:
        dropped_logs.answer(dropped, options)
    upload.delete()
    messages.success(request, f"{upload.kind.capitalize()}: {changes}.")
    tell_consequences(request, changes)
    return redirect(back)
