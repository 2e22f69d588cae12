"""A request as JSON, both ways."""

from datetime import time
from decimal import Decimal
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, get_args

from django.utils.text import capfirst
from pydantic import AfterValidator, BaseModel, Field, StrictBool, StrictInt, create_model, model_validator

from scheduler import models
from scheduler.api.shapes import Date, Invalid, Slug
from scheduler.formats import spelling
from scheduler.formats.reading.requests import MOST_WINDOWS
from scheduler.models import weekdays
from scheduler.models.people import LONGEST_NAME
from scheduler.models.terms import CENT, DATES, LENGTHS, NUMBERS, PRICES, TERMS, Terms, highest

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: list[Weekday] = list(get_args(Weekday))

_CLOCK = r"([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9])?"
Start = Annotated[str, Field(pattern=f"^{_CLOCK}$", examples=["06:00"])]
End = Annotated[str, Field(pattern=f"^({_CLOCK}|24:00)$", examples=["10:00"])]
Name = Annotated[str, Field(pattern=r"^[^\x00]*$"), AfterValidator(str.strip)]
Money = Annotated[str, Field(pattern=r"^[0-9]{1,9}(\.[0-9]{1,2})?$", examples=["12.50"])]

KEPT_IF_LEFT_OUT = ("spots_per_day", "spots_in_all", *PRICES, "reference", "filler")
"""A program written for an earlier release does not know them."""


class Window(BaseModel, extra="forbid"):
    """Wanted time, on the channel's clock. One that ends at or before its start runs past midnight."""

    days: list[Weekday] = Field(WEEKDAYS, min_length=1, max_length=7, description="On which it starts.")
    start: Start | None = None
    end: End | None = None
    programme: Name = Field("", max_length=200, description="A title, in place of `start` and `end`.")

    @model_validator(mode="after")
    def _says_when(self) -> Self:
        if {bool(self.start), bool(self.end)} != {not self.programme}:
            raise ValueError("Give either `start` and `end`, or `programme`.")
        return self

    @classmethod
    def of(cls, window: models.Window) -> "Window":
        return cls.model_construct(
            days=[WEEKDAYS[number] for number in weekdays.from_bits(window.days)],
            start=None if window.programme else spelling.write_time(window.start),
            end=None if window.programme else spelling.write_end(window.end),
            programme=window.programme,
        )

    def as_row(self) -> models.Window:
        return models.Window(
            days=weekdays.to_bits(map(WEEKDAYS.index, self.days)),
            start=spelling.read_start(self.start) if self.start else time(),
            end=spelling.read_end(self.end) if self.end else time(),
            programme=self.programme,
        )


def _shape_of(name: str) -> tuple[Any, Any]:
    """A term's type and its description."""
    term, kind = TERMS[name], dict[str, Any](dict.fromkeys(DATES, Date)).get(name, StrictBool)
    if most := highest(name):
        kind = Annotated[StrictInt, Field(ge=1, le=most)]
    elif name in PRICES:
        kind = Money
    elif term.max_length:
        kind = Annotated[Name, Field(max_length=term.max_length)]
    default = term.get_default() if term.blank or term.has_default() else ...
    description = (
        f"{capfirst(term.verbose_name)}{', in seconds' if name in LENGTHS else ''}. {term.help_text}"
    )
    return kind | None if term.null else kind, Field(default, description=description.strip())


if TYPE_CHECKING:
    _Terms = BaseModel
else:
    _Terms = create_model("_Terms", **{name: _shape_of(name) for name in TERMS})


class _Request(_Terms):
    advertiser: StrictInt = Field(description="Its id.", examples=[1])
    channel: Slug
    campaign: Name = Field(
        "", max_length=LONGEST_NAME, description="Requests with one name are the lines of one order."
    )
    windows: list[Window] = Field(min_length=1, max_length=MOST_WINDOWS)


def _terms_of(row: Terms) -> dict[str, Any]:
    return row.terms | {name: f"{price:.2f}" for name in PRICES if (price := getattr(row, name)) is not None}


class Proposal(_Terms):
    """What the advertiser has asked for, and the station has not accepted."""

    windows: list[Window]
    declined_because: str = Field(description="Empty while it waits.")

    @classmethod
    def of(cls, row: models.Proposal) -> "Proposal":
        windows = list(map(Window.of, models.Window.from_values(row.windows)))
        return cls.model_construct(**_terms_of(row), windows=windows, declined_because=row.declined_because)


class Request(_Request):
    id: int
    line: int = Field(description="Tells it from the order's other requests for the same days and channel.")
    withdrawn: bool
    accepted: bool = Field(description="Until it is, it gets no airtime.")
    proposal: Proposal | None
    note: str = Field(description="What to tell the advertiser of the change that this call made.")

    @classmethod
    def of(cls, row: models.Request, note: str | None = None) -> "Request":
        return cls.model_construct(
            **_terms_of(row),
            id=row.pk,
            line=row.line,
            accepted=not row.waits,
            proposal=Proposal.of(row.proposal) if hasattr(row, "proposal") else None,
            advertiser=row.advertiser_id,
            channel=row.channel.slug,
            campaign=row.campaign,
            windows=list(map(Window.of, row.windows.all())),
            withdrawn=bool(row.withdrawn_at),
            note=note or "",
        )


class GivenRequest(_Request, extra="forbid"):
    """A `Request` can be sent back as it came: the fields that only answers have are ignored.

    If `whole_spots` is left out, it is true for a number of spots. A change that leaves out the prices,
    `reference` or `filler` keeps them. One that gives no other number keeps a number a day or in all.
    """

    @model_validator(mode="before")
    @classmethod
    def _without_answers(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            raise ValueError("Send a JSON object.")
        answers = Request.model_fields.keys() - cls.model_fields.keys()
        usual = {"whole_spots": any(map(given.get, NUMBERS.values()))}
        return usual | {name: value for name, value in given.items() if name not in answers}

    def write_to(self, row: models.Request) -> list[models.Window]:
        kept = set(KEPT_IF_LEFT_OUT) - self.model_fields_set
        if any(getattr(self, name) for name in NUMBERS.values()):
            kept -= set(NUMBERS.values())
        for name in TERMS.keys() - kept:
            value = getattr(self, name)
            setattr(row, name, Decimal(value).quantize(CENT) if name in PRICES and value else value)
        if conflicts := row.conflicts():
            raise Invalid(conflicts)
        return [window.as_row() for window in self.windows]
