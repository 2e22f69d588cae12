"""Files in and out: upload, preview, confirm; and downloads."""

import codecs
from dataclasses import asdict
from io import BytesIO

from django.contrib import messages
from django.http import FileResponse, Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render

from scheduler.errors import Refused
from scheduler.formats.options import Ambiguous
from scheduler.formats.tables.rows import FaultyRows
from scheduler.formats.writing.examples import TEMPLATES
from scheduler.forms.files import ExportForm, OptionsForm, UploadForm
from scheduler.models import Channel, Upload
from scheduler.views.access import SignedIn, operators_only
from scheduler.views.refusals import refusal_on
from scheduler.views.summaries import tell_consequences
from scheduler.workflows.files import exporting, loading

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
    export, warnings = ExportForm(request.GET if "format" in request.GET else None, initial=initial), []
    if export.is_valid():
        with refusal_on(export):
            file = exporting.export(channel, export.cleaned_data["format"], export.cleaned_data["date"])
            if not file.warnings or "anyway" in request.GET:
                return _download(file)
            warnings = file.warnings
    context = {"channel": channel, "upload": upload, "export": export, "warnings": warnings}
    return render(request, "files/index.html", context | {"templates": list(TEMPLATES)})


@operators_only
def template(request: SignedIn, kind: str) -> HttpResponseBase:
    if kind not in TEMPLATES:
        raise Http404
    return _download(exporting.File(f"{kind}.csv", TEMPLATES[kind].encode()))


def _download(file: exporting.File) -> FileResponse:
    mark = codecs.BOM_UTF8 if file.name.endswith(".csv") else b""  # without it Excel garbles accents
    return FileResponse(BytesIO(mark + file.content), as_attachment=True, filename=file.name)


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
    options, confirmed = OptionsForm(request.GET).options(), request.method == "POST"
    context = {"channel": channel, "upload": upload, "options": asdict(options), "most": MOST_LINES}
    try:
        changes = loading.load(upload.kind, channel, bytes(upload.content), options, dry_run=not confirmed)
    except Ambiguous as question:
        return render(request, "files/preview.html", context | {"question": question})
    except FaultyRows as refusal:
        return render(request, "files/preview.html", context | {"faults": refusal.faults})
    except Refused as refusal:
        return render(request, "files/preview.html", context | {"refusal": refusal})
    if not confirmed:
        lists = {"Added": changes.added, "Changed": changes.changed, "Removed": changes.removed}
        listed = [(name, len(lines), lines[:MOST_LINES]) for name, lines in lists.items() if lines]
        return render(request, "files/preview.html", context | {"changes": changes, "listed": listed})
    upload.delete()
    messages.success(request, f"{upload.kind.capitalize()}: {changes}.")
    tell_consequences(request, changes)
    return redirect("files", slug)
