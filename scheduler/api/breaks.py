"""What a program needs to put each break on air itself: the coming breaks, and their audio."""

from collections.abc import Iterator
from datetime import timedelta
from hashlib import sha256
from typing import Annotated

from django.db.models import Exists, OuterRef, Q
from django.http import HttpResponse
from django.utils import timezone
from django.utils.cache import get_conditional_response
from django.utils.http import content_disposition_header, quote_etag
from ninja import Query, Router
from pydantic import BaseModel, Field

from scheduler.api.access import PLAYOUT, Call, find_channel
from scheduler.api.shapes import JSON, Date, Instant, Slug, or_errors
from scheduler.errors import Missing
from scheduler.formats.audio import TYPES
from scheduler.models import Advertisement, Audio, Channel, Slot, Standing
from scheduler.workflows.airing.log_proof import has_only_a_script
from scheduler.workflows.airing.marking import slots_of
from scheduler.workflows.airing.play_reports import spot_id

router = Router(tags=["Playout"], auth=PLAYOUT)

MOST_HOURS = 7 * 24

Digest = Annotated[str, Field(pattern=r"^[0-9a-f]{64}$")]

_ETAG = {"ETag": {"description": "Send it back as `If-None-Match`.", "schema": {"type": "string"}}}
_IF_NONE_MATCH = {"in": "header", "name": "If-None-Match", "required": False, "schema": {"type": "string"}}


class ComingSpot(BaseModel):
    id: str = Field(description="For reporting its play. Do not take it apart.")
    start: Instant
    seconds: int = Field(description="The slot's length. Its audio may be shorter.")
    advertiser: str = Field(description="Its name.")
    advertisement_id: int | None = Field(description="Null if the slot has no advertisement.")
    title: str = Field(description="The advertisement's, or empty.")
    cart: str = Field(description="Empty if it has none.", examples=["DA1234"])
    audio: Digest | None = Field(description="The file's SHA-256, for `audio/{digest}`.")
    live: bool = Field(description="It has a script and no audio, so the presenter reads it.")

    @classmethod
    def of(cls, slot: Slot) -> "ComingSpot":
        carried = slot.advertisement
        return cls(
            id=spot_id(slot),
            start=slot.schedule.day.local(slot.start).isoformat(),
            seconds=slot.length,
            advertiser=slot.advertiser.name,
            advertisement_id=slot.advertisement_id,
            title=carried.title if carried else "",
            cart=slot.cart_to_play,
            audio=carried.audio.digest if carried and carried.audio else None,
            live=has_only_a_script(slot),
        )


class ComingBreak(BaseModel):
    start: Instant
    end: Instant
    date: Date = Field(description="Its broadcast day.")
    version: int = Field(description="That day's approved version.")
    spots: list[ComingSpot] = Field(description="In order. There may be none.")


class ComingBreaks(BaseModel):
    channel: Slug
    breaks: list[ComingBreak]


@router.get(
    "channels/{slug:slug}/breaks",
    response=or_errors({200: ComingBreaks, 304: None}, 404),
    openapi_extra={"parameters": [_IF_NONE_MATCH], "responses": {200: {"headers": _ETAG}}},
)
def list_breaks(
    request: Call,
    slug: Slug,
    hours: Annotated[int, Query(ge=1, le=MOST_HOURS, description="How far to look ahead.")] = 24,
) -> HttpResponse:
    """The approved breaks that have not ended, in order. On a day without breaks, each spot is one."""
    breaks = list(_coming(find_channel(slug), timedelta(hours=hours)))
    body = ComingBreaks(channel=slug, breaks=breaks).model_dump_json().encode()
    headers = {"ETag": quote_etag(sha256(body).hexdigest()), "Cache-Control": "private, no-cache"}
    return _unless_known(request, HttpResponse(body, JSON, headers=headers))


def _coming(channel: Channel, ahead: timedelta) -> Iterator[ComingBreak]:
    now = timezone.now()
    dates = channel.clock.date_at(now), channel.clock.date_at(now + ahead)
    schedules = list(channel.schedules.approved().defer("audit", "uncut").filter(date__range=dates))
    slots = slots_of(schedules)
    for schedule in schedules:
        day, ends = schedule.day, dict(schedule.breaks)
        for start, own in schedule.by_break(s for s in slots if s.schedule_id == schedule.pk).items():
            end = ends.get(start) or own[-1].end
            if now < day.instant(end) and day.instant(start) <= now + ahead:
                yield ComingBreak.model_construct(
                    start=day.local(start).isoformat(),
                    end=day.local(end).isoformat(),
                    date=schedule.date,
                    version=schedule.version,
                    spots=list(map(ComingSpot.of, own)),
                )


@router.get(
    "audio/{digest}",
    response=or_errors({200: None, 304: None}, 404),
    openapi_extra={
        "parameters": [_IF_NONE_MATCH],
        "responses": {200: {"content": {kind: {} for kind in TYPES.values()}, "headers": _ETAG}},
    },
)
def fetch_audio(request: Call, digest: Digest) -> HttpResponse:
    """An advertisement's file, as it was sent. It never changes, so keep it."""
    # Only approved advertisements get slots, so one that has had a slot was approved once.
    slots = Slot.objects.filter(advertiser=OuterRef("advertiser"), advertisement=OuterRef("pk"))
    approved = Advertisement.objects.filter(Q(status=Standing.APPROVED) | Exists(slots), audio=OuterRef("pk"))
    if not (audio := Audio.objects.filter(Exists(approved), digest=digest).first()):
        raise Missing("No approved advertisement has audio with this digest.")
    headers = {
        "ETag": quote_etag(digest),
        "Cache-Control": "private, max-age=31536000, immutable",
        "Content-Disposition": content_disposition_header(True, f"{digest}.{audio.suffix}"),
    }
    return _unless_known(request, HttpResponse(bytes(audio.content), TYPES[audio.suffix], headers=headers))


def _unless_known(request: Call, response: HttpResponse) -> HttpResponse:
    return get_conditional_response(request, response["ETag"], response=response) or response
