"""The one shape of every error under /api/."""

from collections.abc import Callable, Sequence
from typing import Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from django.http import HttpRequest, HttpResponse
from ninja import NinjaAPI
from ninja.errors import AuthorizationError, HttpError, ValidationError
from pydantic import BaseModel, Field

from scheduler.errors import Missing, Refused
from scheduler.formats.options import MOST_BYTES
from scheduler.workflows.people.api_tokens import TooManyCalls

JSON = "application/json; charset=utf-8"

# Each status has one code, and a message for when nothing more exact is known.
ERRORS = {
    400: ("unreadable", "The call could not be read. Check its host name, and that its body is valid JSON."),
    401: ("unauthorized", "Send a token that has not been revoked, as `Authorization: Bearer TOKEN`."),
    403: ("forbidden", "This token cannot do this."),
    404: ("not_found", "There is nothing at this address. /api/v1/docs lists the routes."),
    405: (
        "wrong_method",
        "This address does not take this method. The Allow header lists those that it does.",
    ),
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


def as_json(respond: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """Middleware for the errors that Django answers itself, which would otherwise be pages."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = respond(request)
        is_error = request.path.startswith("/api/") and response.status_code in ERRORS
        return _write(response) if is_error and response["Content-Type"] != JSON else response

    return middleware
