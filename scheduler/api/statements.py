"""What an advertiser ordered, and what aired."""

from ninja import Query, Router
from pydantic import BaseModel, Field

from scheduler.api.access import ANY_ACCOUNT, Call, own_advertiser
from scheduler.api.errors import or_errors
from scheduler.api.values import Date, Instant, Page, Paging, Slug
from scheduler.formats.writing.statements import statement_row
from scheduler.models import Channel, Outcome, Slot
from scheduler.workflows.airing import statements

router = Router(tags=["Statements"], auth=ANY_ACCOUNT)


class Period(Paging):
    first: Date = Field(description="The first broadcast day.")
    last: Date = Field(description=f"The last. A statement covers at most {statements.MOST_DAYS} days.")


class Totals(BaseModel):
    """The spots of one campaign on one channel."""

    channel: Slug
    campaign: str
    ordered: int | None = Field(description="Null where it asked for as much as is fair.")
    planned: int
    aired: int
    cut_short: int
    missed: int
    unconfirmed: int
    owed: int = Field(description="Promised spots that failed, and have not been made good.")

    @classmethod
    def of(cls, channel: Channel, campaign: str, totals: statements.Totals) -> "Totals":
        return cls(
            channel=channel.slug,
            campaign=campaign,
            ordered=totals.spots_ordered,
            planned=totals.planned,
            owed=totals.owed,
            **{outcome.name.lower(): totals.outcomes[outcome] for outcome in Outcome},
        )


class Spot(BaseModel):
    channel: Slug
    campaign: str
    planned: Instant
    aired: Instant | None = Field(description="Null unless the time is known.")
    seconds: int
    advertisement: str
    outcome: Outcome
    source: str = Field(description="Who or what vouches for the outcome.")

    @classmethod
    def of(cls, slot: Slot) -> "Spot":
        row = statement_row(slot)
        return cls.model_validate(
            row | {"channel": slot.schedule.channel.slug, "aired": row["aired"] or None}
        )


class Statement(BaseModel):
    advertiser: str = Field(description="Its name.")
    totals: list[Totals]
    spots: Page[Spot]


@router.get("advertisers/{int:id}/statement", response=or_errors({200: Statement}, 404, 409))
def read_statement(request: Call, id: int, period: Query[Period]) -> Statement:
    """The totals are of the whole period, on every page of spots."""
    advertiser = own_advertiser(request, id)
    slots = statements.approved_slots(period.first, period.last, advertiser)
    totals = statements.totals(advertiser, period.first, period.last, slots)
    return Statement(
        advertiser=advertiser.name,
        totals=[Totals.of(channel, campaign, own) for (channel, campaign), own in totals.items()],
        spots=Page[Spot].of(slots, period, Spot.of),
    )
