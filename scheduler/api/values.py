"""The values that several routes share."""

import datetime as dt
import re
from collections.abc import Callable, Sequence
from typing import Annotated, Any, Generic, TypeVar

from django.db.models import QuerySet
from pydantic import BaseModel, BeforeValidator, Field

from scheduler.formats.spelling import read_date

T = TypeVar("T")

MOST_ITEMS = 1000


def _read_iso_date(value: object) -> dt.date:
    """Pydantic alone would take a number for a Unix time."""
    if not isinstance(value, str) or not re.fullmatch(r"\d{4}-\d\d-\d\d", value):
        raise ValueError("Write a date like 2027-03-28.")
    return read_date(value)


Date = Annotated[dt.date, BeforeValidator(_read_iso_date)]
Slug = Annotated[str, Field(pattern=r"^[-a-zA-Z0-9_]{1,50}$", examples=["fm"])]
Instant = Annotated[  # text, because Django's JSON would write +00:00 as Z, unlike the CSV
    str, Field(json_schema_extra={"format": "date-time"}, examples=["2027-07-19T08:20:00+01:00"])
]


class Paging(BaseModel):
    limit: int = Field(100, ge=1, le=MOST_ITEMS, description="How many items to give.")
    offset: int = Field(0, ge=0, le=10**9, description="How many to skip.")


class Page(BaseModel, Generic[T]):
    count: int = Field(description="How many there are on all pages together.")
    items: list[T]

    @classmethod
    def of(cls, rows: QuerySet[Any] | Sequence[Any], paging: Paging, write: Callable[[Any], T]) -> "Page[T]":
        count = rows.count() if isinstance(rows, QuerySet) else len(rows)
        return cls(count=count, items=list(map(write, rows[paging.offset : paging.offset + paging.limit])))

    @classmethod
    def model_parametrized_name(cls, params: tuple[Any, ...]) -> str:
        return f"{params[0].__name__}Page"
