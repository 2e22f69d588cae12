"""Files in and out: uploads and downloads."""

import codecs
from io import BytesIO

from django.http import FileResponse, Http404
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render

from scheduler.formats.writing.examples import TEMPLATES
from scheduler.forms.files import ExportForm, UploadForm
from scheduler.models import Channel
from scheduler.views.access import SignedIn, operators_only
from scheduler.views.refusals import refusal_on
from scheduler.workflows.files import exporting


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
            file = exporting.export(channel, export.cleaned_data["format"], export.cleaned_data["date"])
            was_warned = request.GET.get("warned_of", file.name) == file.name  # a link names no file
            if not file.warnings or ("anyway" in request.GET and was_warned):
                return download(file)
            doubtful = file
    context = {"channel": channel, "upload": upload, "export": export, "doubtful": doubtful}
    return render(request, "files/index.html", context | {"templates": list(TEMPLATES)})


@operators_only
def template(request: SignedIn, kind: str) -> HttpResponseBase:
    if kind not in TEMPLATES:
        raise Http404
    return download(exporting.File(f"{kind}.csv", TEMPLATES[kind].encode()))


def download(file: exporting.File) -> FileResponse:
    mark = codecs.BOM_UTF8 if file.name.endswith(".csv") else b""  # without it Excel garbles accents
    return FileResponse(
        BytesIO(mark + file.open().read()) if mark else file.open(), as_attachment=True, filename=file.name
    )
