"""The shapes that several routes share: values, pages, and the one shape of every error under /api/."""

import datetime as dt
import re
from collections.abc import Callable, Sequence
from typing import Annotated, Any, Generic, TypeVar

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin
from ninja import NinjaAPI
from ninja.errors import AuthorizationError, HttpError, ValidationError
from pydantic import BaseModel, BeforeValidator, Field

from scheduler.errors import Missing, Refused
from scheduler.formats.options import MOST_BYTES
from scheduler.formats.spelling import read_date
from scheduler.workflows.people.api_tokens import TooManyCalls

T = TypeVar("T")

MOST_ITEMS = 1000

JSON = "application/json; charset=utf-8"

# Each status has one code, and a message for when nothing more exact is known.
ERRORS = {
    400: ("unreadable", "The call could not be read. Check its host name, and that its body is valid JSON."),
    401: ("unauthorized", "Send a token that has not been revoked, as `Authorization: Bearer TOKEN`."),
    403: ("forbidden", "This token cannot do this."),
    404: ("not_found", "There is nothing at this address. /api/v1/docs lists the routes."),
    405: ("wrong_method", "This address does not take this method. The Allow header lists those that work."),
    409: ("refused", "The station's rules do not allow this, so nothing was changed."),
    413: (
        "too_large",
        f"JSON may be at most {settings.DATA_UPLOAD_MAX_MEMORY_SIZE / 2**20} MB, "
        f"and a file {MOST_BYTES // 2**20} MB.",
    ),
    422: ("invalid", "A value is missing or wrong."),
    429: ("too_many_calls", "The token has made too many calls. Retry-After has the seconds to wait."),
    500: ("server_error", "Something went wrong on the server. Its log has the cause."),
}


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


class Detail(BaseModel):
    field: str = Field(examples=["windows.0.start"])
    message: str


class Error(BaseModel):
    code: str = Field(description="For programs. Each status has one.", examples=["refused"])
    message: str = Field(description="For people. Its wording may change.")
    details: list[Detail] = Field(description="With `invalid`, each value that is wrong.")


class Invalid(Exception):
    """Values that contradict each other, with the cause for each field."""

    def __init__(self, causes: dict[str, str]) -> None:
        self.details = [Detail(field=field, message=cause) for field, cause in causes.items()]


def or_errors(answers: dict[int, Any], *statuses: int) -> dict[int, Any]:
    """A route's answers, with its own errors and those that any route can give."""
    return answers | dict.fromkeys(sorted([401, 403, 422, 429, *statuses]), Error)


def add_handlers(api: NinjaAPI) -> None:
    kinds = (Refused, Invalid, ValidationError, HttpError, RequestDataTooBig)
    for kind in kinds:
        api.add_exception_handler(kind, lambda _, error: _answer(error))


def _answer(error: object) -> HttpResponse:
    match error:
        case TooManyCalls():
            return _write(HttpResponse(status=429, headers={"Retry-After": error.wait}), str(error))
        case Refused():
            return _write(HttpResponse(status=404 if isinstance(error, Missing) else 409), str(error))
        case Invalid():
            return _invalid(error.details)
        case ValidationError():
            return _invalid([_detail(fault) for fault in error.errors])
        case AuthorizationError():
            return _write(HttpResponse(status=403), str(error))
        case HttpError(status_code=401):
            return _write(HttpResponse(status=401, headers={"WWW-Authenticate": "Bearer"}))
    return _write(HttpResponse(status=413 if isinstance(error, RequestDataTooBig) else 400))


def _detail(fault: dict[str, Any]) -> Detail:
    source, *path = map(str, fault["loc"])
    field = ".".join(path[1:] if source == "body" else path) or source  # a body's first part is an argument
    return Detail(field=field, message=fault["msg"].removeprefix("Value error, "))


def _invalid(details: Sequence[Detail]) -> HttpResponse:
    return _write(HttpResponse(status=422), f"{details[0].field}: {details[0].message}", details)


def _write(response: HttpResponse, message: str = "", details: Sequence[Detail] = ()) -> HttpResponse:
    code, usual = ERRORS[response.status_code]
    response.content = Error(code=code, message=message or usual, details=list(details)).model_dump_json()
    response["Content-Type"], response["Content-Length"] = JSON, len(response.content)
    return response


class ErrorsAsJson(MiddlewareMixin):
    """Middleware for the errors that Django answers itself, which would otherwise be pages."""

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        is_error = request.path.startswith("/api/") and response.status_code in ERRORS
        return _write(response) if is_error and response["Content-Type"] != JSON else response
