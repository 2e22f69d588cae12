"""What applies to every request."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse, StreamingHttpResponse
from django.template.loader import render_to_string
from django.urls import is_valid_path
from django.utils.deprecation import MiddlewareMixin

from scheduler import display_style
from scheduler.formats.audio import MOST_AUDIO_BYTES
from scheduler.formats.options import MOST_BYTES
from scheduler.models import Station
from scheduler.workflows import change_log

Handler = Callable[[HttpRequest], HttpResponse]

MOST_BODY_BYTES = MOST_BYTES + 2**20  # the largest file, and the form around it

CONTENT_POLICY = "; ".join(
    [
        "default-src 'self'",
        "style-src-attr 'unsafe-inline'",  # the timelines place their blocks with numbers in `style`
        "base-uri 'none'",
        "form-action 'self'",
        "frame-ancestors 'none'",
        "object-src 'none'",
    ]
)


class BodilessHead(MiddlewareMixin):
    """Django leaves this to the server, and waitress sends the body, which spoils the next answer."""

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        if request.method != "HEAD":
            return response
        if isinstance(response, StreamingHttpResponse):
            response.streaming_content = []
        else:
            response.setdefault("Content-Length", str(len(response.content)))
            response.content = b""
        return response


class ContentPolicy(MiddlewareMixin):
    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        response.setdefault("Content-Security-Policy", CONTENT_POLICY)
        return response


class BoundedBody(MiddlewareMixin):
    """Django bounds a form's fields but not its files, and reads both before it asks who sent them."""

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        length = request.headers.get("Content-Length", "")
        if length.isdecimal() and int(length[:20]) > MOST_BODY_BYTES:
            return _too_large(request.path_info)
        return None


def _too_large(path: str) -> HttpResponse:
    route = is_valid_path(path)
    is_audio = route and route.url_name in ("advertisements", "edit-advertisement")
    context = {"is_audio": is_audio, "megabytes": (MOST_AUDIO_BYTES if is_audio else MOST_BYTES) // 2**20}
    return HttpResponse(render_to_string("413.html", context), status=413)


def station_habits(respond: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        with display_style.following(Station.habits):
            return respond(request)

    return middleware


def signed_changes(respond: Handler) -> Handler:
    """Puts the signed-in person's name to whatever a form changes."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.method != "POST":
            return respond(request)  # spares a feed the session and its `Vary: Cookie`
        with change_log.acting_as(request.user.pk):
            return respond(request)

    return middleware
