"""Channels and advertisers."""

from ninja import Query, Router
from pydantic import BaseModel, Field

from scheduler import models
from scheduler.api.access import ANY_ACCOUNT, Call, own_advertisers
from scheduler.api.shapes import Date, Page, Paging, Slug, or_errors
from scheduler.formats.spelling import write_time

router = Router(tags=["Station"], auth=ANY_ACCOUNT)


class Channel(BaseModel):
    slug: Slug
    name: str
    time_zone: str = Field(examples=["Europe/London"])
    day_start: str = Field(description="When its broadcast day starts.", examples=["06:00"])
    spot_lengths: list[int] = Field(description="The lengths that it sells. If empty, it sells all.")
    first_open_day: Date | None = Field(description="Advertisers' requests have closed for earlier days.")
    archived: bool

    @classmethod
    def of(cls, channel: models.Channel) -> "Channel":
        return cls.model_construct(
            slug=channel.slug,
            name=channel.name,
            time_zone=channel.time_zone,
            day_start=write_time(channel.day_start),
            spot_lengths=channel.spot_lengths,
            first_open_day=channel.first_open_day(),
            archived=channel.archived,
        )


class Advertiser(BaseModel, from_attributes=True):
    id: int
    name: str
    archived: bool


@router.get("channels", response=or_errors({200: Page[Channel]}))
def list_channels(request: Call, paging: Query[Paging]) -> Page[Channel]:
    """An advertiser's token sees only those that are not archived."""
    channels = models.Channel.objects.order_by("pk")
    shown = channels if request.auth.user.is_operator else channels.filter(archived=False)
    return Page[Channel].of(shown, paging, Channel.of)


@router.get("advertisers", response=or_errors({200: Page[Advertiser]}))
def list_advertisers(request: Call, paging: Query[Paging]) -> Page[Advertiser]:
    """An advertiser's token sees only its own."""
    return Page[Advertiser].of(own_advertisers(request).order_by("pk"), paging, Advertiser.model_validate)
