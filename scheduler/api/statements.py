"""What an advertiser ordered, and what aired."""

from decimal import Decimal

from ninja import Query, Router
from pydantic import BaseModel, Field

from scheduler.api.access import ANY_ACCOUNT, Call, own_advertiser
from scheduler.api.shapes import Date, Instant, Page, Paging, Slug, or_errors
from scheduler.formats.writing.spreadsheets import statement_row
from scheduler.models import Outcome, Slot
from scheduler.workflows.airing import statements

router = Router(tags=["Statements"], auth=ANY_ACCOUNT)


class Period(Paging):
    first: Date = Field(description="The first broadcast day.")
    last: Date = Field(description=f"The last. A statement covers at most {statements.MOST_DAYS} days.")


class Note(BaseModel):
    spots: int
    text: str = Field(description="Which spot was not given as ordered, and what has answered for it.")


class Promise(BaseModel):
    """What became of the spots that one request was promised. The other numbers add up to `ordered`."""

    request: int
    ordered: int
    aired: int
    unconfirmed: int
    to_come: int
    made_good: int
    settled: int
    owed: int
    notes: list[Note]

    @classmethod
    def of(cls, promise: statements.Promise) -> "Promise":
        return cls(
            request=promise.request.pk,
            ordered=len(promise.spots),
            notes=[Note(spots=count, text=text) for text, count in promise.notes],
            **{fate.name.lower(): count for fate, count in promise.fates.items()},
        )


class Totals(BaseModel):
    """One order on one channel. `planned` and the outcomes count the slots on the period's days."""

    channel: Slug
    campaign: str
    ordered: int | None = Field(description="Null where it asked for as much as is fair.")
    planned: int
    aired: int
    cut_short: int
    missed: int
    unconfirmed: int
    owed: int = Field(description="Promised spots that were not given, made good or settled.")
    make_goods: int = Field(description="How many of the planned slots make earlier spots good.")
    promises: list[Promise]
    filler: bool = Field(description="An order's filler is counted apart from its other lines.")
    amount: Decimal | None = Field(description="What it comes to so far. Null without a price.")

    @classmethod
    def of(cls, sale: statements.Sale, totals: statements.Totals) -> "Totals":
        return cls(
            channel=sale.channel.slug,
            campaign=sale.campaign,
            filler=sale.filler,
            amount=totals.amount,
            ordered=totals.ordered,
            planned=totals.planned,
            owed=totals.owed,
            make_goods=totals.make_goods,
            promises=list(map(Promise.of, totals.promises.values())),
            **{outcome.name.lower(): totals.outcomes[outcome] for outcome in Outcome},
        )


class Spot(BaseModel):
    channel: Slug
    campaign: str
    planned: Instant
    aired: Instant | None = Field(description="Null unless the time is known.")
    seconds: int = Field(description="As played, if it was cut short and the log says when.")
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
    totals = statements.totals(period.first, period.last, slots, advertiser)
    return Statement(
        advertiser=advertiser.name,
        totals=[Totals.of(sale, own) for sale, own in totals.items()],
        spots=Page[Spot].of(slots, period, Spot.of),
    )
