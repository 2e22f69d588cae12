"""What a request asks for. The form, the table and the API are all made from these fields."""

from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from scheduler.clock import DAY

CENT = Decimal("0.01")
LONGEST_RUN = timedelta(days=3 * 366)


class Period(models.TextChoices):
    """What a number of spots is for."""

    DAY = "day", "a day"
    WEEK = "week", "a week"
    RUN = "run", "in all"


NUMBERS = {Period.DAY: "spots_per_day", Period.WEEK: "spots_per_week", Period.RUN: "spots_in_all"}
PRICES = ("price", "price_per_month")
STATIONS_OWN = ("promised", "filler", *PRICES)
"""Only an operator can set these."""


def _up_to(most: int) -> list[Any]:
    return [MinValueValidator(1), MaxValueValidator(most)]


def _optional(most: int, help_text: str) -> dict[str, Any]:
    return {"null": True, "blank": True, "validators": _up_to(most), "help_text": help_text}


def money(name: str, help_text: str = "") -> "models.DecimalField[Decimal | None, Decimal | None]":
    options: dict[str, Any] = {"null": True, "blank": True, "validators": [MinValueValidator(0)]}
    return models.DecimalField(name, max_digits=11, decimal_places=2, help_text=help_text, **options)


class Terms(models.Model):
    first_day = models.DateField()
    last_day = models.DateField()
    min_length = models.PositiveIntegerField(
        "slot length", validators=_up_to(DAY), help_text="The shortest slot that is of use."
    )
    whole_spots = models.BooleanField(default=False, help_text="Every slot has exactly that length.")
    max_per_break = models.PositiveSmallIntegerField(
        "most spots per break",
        **_optional(1000, "Only for an advertisement of an exact length. Leave it empty for no limit."),
    )
    max_total = models.PositiveIntegerField(
        "most airtime per day", **_optional(DAY, "Leave it empty for no limit.")
    )
    spots_per_week = models.PositiveSmallIntegerField(
        "spots a week", **_optional(5000, "Without a number, the request gets as much as is fair.")
    )
    promised = models.BooleanField(
        default=False, help_text="Promised spots are placed first, and only an operator can change them."
    )
    spots_per_day = models.PositiveSmallIntegerField(
        "spots a day", **_optional(1000, "That many on each of its days.")
    )
    spots_in_all = models.PositiveSmallIntegerField(
        "spots in all", **_optional(30_000, "That many between its first and last day, evenly paced.")
    )
    price = money("price of a spot", "Billed for each spot that has aired or is unconfirmed.")
    price_per_month = money("price of a month", "Billed for the days of each calendar month that it covers.")
    reference = models.CharField(max_length=60, blank=True, help_text="The buyer's own number for the order.")
    filler = models.BooleanField(
        default=False, help_text="It gets only time that nobody else can use, and is never owed or billed."
    )

    # Of a number in all, what was not ordered before this day is spread from it on. See `ledger.pace`.
    paced_from = models.DateField(null=True, editable=False)
    ordered_before = models.PositiveIntegerField(default=0, editable=False)

    class Meta:
        abstract = True

    @property
    def period(self) -> Period | None:
        """None for as many as is fair."""
        if self.spots_per_week:
            return Period.WEEK
        if self.spots_per_day:
            return Period.DAY
        return Period.RUN if self.spots_in_all else None

    @property
    def number(self) -> int | None:
        number: int | None = self.spots_per_week or self.spots_per_day or self.spots_in_all
        return number

    @property
    def prices(self) -> tuple[Decimal | None, Decimal | None]:
        return self.price, self.price_per_month

    @property
    def has_price(self) -> bool:
        return self.prices != (None, None)

    def clean(self) -> None:
        if conflicts := self.conflicts():
            raise ValidationError(conflicts)

    def conflicts(self) -> dict[str, str]:
        """The terms that contradict another, each with the cause."""
        found = {}
        if self.first_day and self.last_day and self.last_day < self.first_day:
            found["last_day"] = "The last day is before the first day."
        if self.max_per_break and not self.whole_spots:
            found["max_per_break"] = (
                "A limit per break applies only to an advertisement of an exact length (whole spots). "
                "Choose an exact length, or leave the limit empty."
            )
        if self.max_total and self.min_length and self.max_total < self.min_length:
            found["max_total"] = (
                "The most airtime per day is less than one slot. Raise it, or leave it empty."
            )
        if None not in self.prices:
            found["price_per_month"] = "Give the price of a spot or of a month, but not both."
        if self.filler and (self.promised or self.has_price):
            found["filler"] = "Filler is never owed or billed, so it can have no promise and no price."
        return found | dict(self._conflicts_of_number())

    def _conflicts_of_number(self) -> Iterator[tuple[str, str]]:
        given = [name for name in NUMBERS.values() if getattr(self, name)]
        if len(given) > 1:
            yield given[-1], "Give the spots a day, a week or in all, but only one of these."
        elif given and not self.whole_spots:
            yield (
                given[0],
                (
                    "A number of spots applies only to an advertisement of an exact length (whole spots). "
                    "Choose an exact length, or leave the number empty."
                ),
            )
        elif self.promised and not given:
            yield "promised", "Only a number of spots can be promised. Say how many spots."
        if (
            self.spots_in_all
            and self.first_day
            and self.last_day
            and self.last_day - self.first_day > LONGEST_RUN
        ):
            yield "last_day", "A number in all can cover at most three years. End it sooner, and renew it."

    @property
    def terms(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in TERMS}


TERMS: dict[str, "models.Field[Any, Any]"] = {f.name: f for f in Terms._meta.fields if f.editable}
PACE = ("paced_from", "ordered_before")
DATES = ("first_day", "last_day")
LENGTHS = ("min_length", "max_total")
"""The terms that are in seconds."""


def highest(name: str) -> int | None:
    """The largest value of a term that is a number."""
    limits = [check.limit_value for check in TERMS[name].validators if isinstance(check, MaxValueValidator)]
    return min(limits, default=None)
