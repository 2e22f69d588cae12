"""What the playout computer needs: the day's files out, and its log back in."""

import json
from pathlib import PurePath
from typing import Annotated, Literal

from django.core.exceptions import RequestDataTooBig
from django.http import FileResponse
from ninja import File, Query, Router, UploadedFile
from pydantic import BaseModel, Field

from scheduler.api.access import PLAYOUT, Call, find_channel
from scheduler.api.shapes import Date, Slug, or_errors
from scheduler.errors import Refused
from scheduler.formats.options import MOST_BYTES, Ambiguous, Options
from scheduler.formats.tables.finding import NoHeader
from scheduler.workflows.files import exporting, loading

router = Router(tags=["Playout"], auth=PLAYOUT)

WARNINGS = "Fairslot-Warnings"
LONGEST_HEADER = 2000  # nginx refuses an answer whose headers pass 4 kB
MEDIA_TYPES = {
    ".csv": "text/csv; charset=utf-8",
    ".ics": "text/calendar; charset=utf-8",
    ".txt": "text/plain; charset=utf-8",
    ".zip": "application/zip",
}
ANY_BYTES = "application/octet-stream"  # a channel chooses its text log's name and encoding
MOST_DAYS = 31
_A_FILE = {
    "content": {media_type: {} for media_type in [*MEDIA_TYPES.values(), ANY_BYTES]},
    "headers": {
        WARNINGS: {
            "description": "Only if there are any: a JSON list of what a person should know of this file.",
            "schema": {"type": "string"},
        }
    },
}


@router.get(
    "channels/{slug:slug}/days/{date}/exports/{format}",
    response=or_errors({200: None}, 404, 409),
    openapi_extra={"responses": {200: _A_FILE}},
)
def fetch_export(
    request: Call,
    slug: Slug,
    date: Date,
    format: Literal["csv", "ics", "rivendell", "playlists", "log"],
    days: Annotated[int, Query(ge=1, le=MOST_DAYS, description="How many, from that date on.")] = 1,
) -> FileResponse:
    """The approved broadcast day as a file. A Rivendell log runs from midnight to midnight instead.

    `log` is the channel's own text log. Several days are one file as `csv` or `ics`, and otherwise a ZIP.
    """
    file = exporting.export(find_channel(slug), format, date, days=days)
    media_type = ANY_BYTES if format == "log" and days == 1 else MEDIA_TYPES[PurePath(file.name).suffix]
    response = FileResponse(file.open(), as_attachment=True, filename=file.name, content_type=media_type)
    if file.warnings:
        response[WARNINGS] = _as_header(file.warnings)
    return response


def _as_header(warnings: list[str]) -> str:
    fitting: list[str] = []
    for warning in warnings:
        if len(json.dumps([*fitting, warning])) > LONGEST_HEADER:
            fitting.append(
                f"Not shown here: {len(warnings) - len(fitting)}. The Files page lists all warnings."
            )
            break
        fitting.append(warning)
    return json.dumps(fitting)


class Reading(BaseModel):
    dry_run: bool = Field(False, description="Say what the log shows, and record nothing.")
    encoding: str = Field("", max_length=40, description="Only if an answer has asked for it.")
    sheet: str = Field("", max_length=200, description="Only if an answer has asked for it.")


class LogReport(BaseModel):
    summary: str = Field(examples=["46 aired, 1 cut short, 1 missed, 0 unconfirmed"])
    recorded: int = Field(description="How many slots the log said something new of.")
    findings: dict[str, list[str]] = Field(description="What a person should look at, under headings.")
    warnings: list[str] = Field(description="What looks like a mistake, such as a log of another day.")
    notes: list[str]


@router.post("channels/{slug:slug}/logs/{date}", response=or_errors({200: LogReport}, 400, 404, 409, 413))
def send_log(
    request: Call, slug: Slug, date: Date, file: File[UploadedFile], reading: Query[Reading]
) -> LogReport:
    """Records what aired on a calendar date, from the playout system's own report."""
    if (file.size or 0) > MOST_BYTES:
        raise RequestDataTooBig
    channel, content = find_channel(slug), file.read()
    options = Options(date=date, encoding=reading.encoding, sheet=reading.sheet)
    options = loading.recalled_columns("aired", channel, content, options) or options
    try:
        changes = loading.load("aired", channel, content, options, reading.dry_run)
    except Ambiguous as question:
        if question.option not in Reading.model_fields:
            raise
        raise Refused(
            f"{question} Say which with `{question.option}`: {', '.join(question.choices)}."
        ) from None
    except NoHeader as refusal:
        advice = "Load one such log on the Aired page and choose its columns. The choice is remembered."
        raise Refused(f"{refusal} {advice}") from None
    return LogReport(
        summary=str(changes),
        recorded=len(changes.added) + len(changes.changed),
        findings={heading: lines for heading, lines in changes.findings.items() if lines},
        warnings=changes.warnings,
        notes=changes.notes,
    )
