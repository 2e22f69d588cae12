"""Planning, following and approving a day, and reading it."""

from typing import Annotated

from ninja import Query, Router, Status
from pydantic import BaseModel, Field

from scheduler import models
from scheduler.api.access import ANY_ACCOUNT, OPERATORS, Call, find_channel
from scheduler.api.shapes import Date, Instant, Slug, or_errors
from scheduler.errors import Missing, Refused
from scheduler.models import Effort, Method
from scheduler.wording import for_operator
from scheduler.workflows.advertising import empty_slots
from scheduler.workflows.planning import out_of_date, queueing
from scheduler.workflows.review import approval, lost_edits

router = Router(tags=["Schedules"], auth=OPERATORS)


class Slot(BaseModel):
    start: Instant
    end: Instant
    seconds: int
    advertiser: str = Field(description="Its name.")
    campaign: str
    advertisement: str = Field(description="Its title. Empty if it has none; it gets one on approval.")


class Day(BaseModel):
    channel: Slug
    date: Date
    version: int
    slots: list[Slot]


class Schedule(Day):
    """One version of a day."""

    id: int
    status: models.Status
    progress: int = Field(description="Per cent, while it is running.")
    warnings: list[str] = Field(description="What to know before approving it, or why it came to nothing.")


@router.post(
    "channels/{slug:slug}/days/{date}/plan", response=or_errors({200: Schedule, 202: Schedule}, 404, 409)
)
def plan_day(
    request: Call,
    slug: Slug,
    date: Date,
    method: Method = Method.BEST,
    effort: Effort = Effort.NORMAL,
    again: Annotated[bool, Query(description="Plan it even if it has a version that is up to date.")] = False,
) -> Status[Schedule]:
    """The status is 202 while the day is queued or running. Follow it at `schedules/{id}`.

    If the day's newest version was planned in this way and is up to date, that one is the answer.
    """
    channel, by = find_channel(slug), request.auth.user
    if again:
        [schedule] = queueing.queue(channel, [date], method, effort, by)
    else:
        schedule = queueing.queue_once(channel, date, method, effort, by)
    return Status(202 if schedule.under_way else 200, _whole(schedule))


@router.get("schedules/{int:id}", response=or_errors({200: Schedule}, 404))
def read_schedule(request: Call, id: int) -> Schedule:
    """It goes from `queued` through `running` to `draft`, or else to `failed` or `discarded`."""
    return _whole(_find(id))


@router.post("schedules/{int:id}/approve", response=or_errors({200: Schedule}, 404, 409))
def approve_schedule(request: Call, id: int) -> Schedule:
    """Puts a draft on air, and discards the day's other drafts."""
    try:
        approval.approve(_find(id), request.auth.user)
    except Refused:
        if _find(id).status != models.Status.APPROVED:
            raise
    return _whole(_find(id))


@router.get("channels/{slug:slug}/days/{date}", response=or_errors({200: Day}, 404), auth=ANY_ACCOUNT)
def read_day(request: Call, slug: Slug, date: Date) -> Day:
    """The approved broadcast day. An advertiser's token sees only its own slots."""
    channel = find_channel(slug)
    if schedule := channel.schedules.approved().for_lists().filter(date=date).first():
        return _day(schedule, request.auth.user.advertiser_id)
    raise Missing(f"{channel} has no approved schedule for {date}.")


def _find(pk: int) -> models.Schedule:
    if schedule := models.Schedule.objects.select_related("channel").filter(pk=pk).first():
        return schedule
    raise Missing(f"There is no schedule with the id {pk}.")


def _day(schedule: models.Schedule, advertiser_id: int | None = None) -> Day:
    own = schedule.slots.filter(advertiser=advertiser_id) if advertiser_id else schedule.slots.all()
    local = schedule.day.local
    rows = own.values_list("start", "end", "advertiser__name", "campaign", "advertisement__title")
    slots = [
        Slot(
            start=local(start).isoformat(),
            end=local(end).isoformat(),
            seconds=end - start,
            advertiser=name,
            campaign=campaign,
            advertisement=title or "",
        )
        for start, end, name, campaign, title in rows
    ]
    return Day.model_construct(
        channel=schedule.channel.slug, date=schedule.date, version=schedule.version, slots=slots
    )


def _whole(schedule: models.Schedule) -> Schedule:
    return Schedule.model_construct(
        id=schedule.pk,
        status=models.Status(schedule.status),
        progress=schedule.progress,
        warnings=list(filter(None, _warnings(schedule))),
        **dict(_day(schedule)),
    )


def _warnings(schedule: models.Schedule) -> list[str]:
    if schedule.status not in (models.Status.DRAFT, models.Status.APPROVED):
        return [schedule.note]
    shares = schedule.shares.select_related("advertiser").order_by("name")
    return [
        out_of_date.why(schedule),
        *lost_edits.undone_by([schedule]).values(),
        *(f"{share.party}: {for_operator(share.reason)}" for share in shares if share.is_short),
        *empty_slots.warnings([schedule]).values(),
    ]
