"""What a request asks for. The form, the table and the API are all made from these fields."""

from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from scheduler.clock import DAY


def _up_to(most: int) -> list[Any]:
    return [MinValueValidator(1), MaxValueValidator(most)]


def _optional(most: int, help_text: str) -> dict[str, Any]:
    return {"null": True, "blank": True, "validators": _up_to(most), "help_text": help_text}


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

    class Meta:
        abstract = True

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
        if self.spots_per_week and not self.whole_spots:
            found["spots_per_week"] = (
                "A number of spots applies only to an advertisement of an exact length (whole spots). "
                "Choose an exact length, or leave the number empty."
            )
        if self.promised and not self.spots_per_week:
            found["promised"] = "Only a number of spots can be promised. Say how many spots a week."
        return found

    @property
    def terms(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in TERMS}


TERMS: dict[str, "models.Field[Any, Any]"] = {field.name: field for field in Terms._meta.fields}
DATES = ("first_day", "last_day")
LENGTHS = ("min_length", "max_total")
"""The terms that are in seconds."""


def highest(name: str) -> int | None:
    """The largest value of a term that is a number."""
    limits = [check.limit_value for check in TERMS[name].validators if isinstance(check, MaxValueValidator)]
    return min(limits, default=None)
