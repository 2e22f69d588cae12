"""Calendar feeds. The token in the address is the only key."""

from dataclasses import dataclass
from urllib.parse import urlencode

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBadRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.cache import get_conditional_response
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.views.decorators.http import require_POST, require_safe

from scheduler.formats.spelling import read_date
from scheduler.formats.writing.feeds import feed_of
from scheduler.models import Advertiser, Channel
from scheduler.views.common.access import SignedIn, operators_post, own_advertiser
from scheduler.views.common.feedback import ask_first, must_ask
from scheduler.workflows.sales.advertisers import replace_feed_token


@login_not_required
@require_safe
def calendar(request: HttpRequest, token: str, model: type[Advertiser | Channel]) -> HttpResponseBase:
    owner = model.objects.filter(feed_token=token).first()
    if owner is None:
        raise Http404
    try:
        first, last = (read_date(text) if (text := request.GET.get(k)) else None for k in ("from", "to"))
    except ValueError as error:
        return HttpResponseBadRequest(str(error), content_type="text/plain; charset=utf-8")
    feed = feed_of(owner, first, last)
    etag = feed.etag
    response = get_conditional_response(request, etag=etag)
    if response is None:
        body, etag = feed.render()
        response = HttpResponse(body, content_type="text/calendar; charset=utf-8")
        name = f"{slugify(owner.name) or 'airtime'}.ics"
        response["Content-Disposition"] = content_disposition_header(False, name) or ""
    response["ETag"] = etag
    response["Cache-Control"] = "private, no-cache"
    return response


@require_POST
def replace_advertiser_address(request: SignedIn, pk: int) -> HttpResponse:
    return _replace_address(request, own_advertiser(request, pk))


@operators_post
def replace_channel_address(request: SignedIn, slug: str) -> HttpResponse:
    return _replace_address(request, get_object_or_404(Channel, slug=slug))


def _replace_address(request: SignedIn, owner: Advertiser | Channel) -> HttpResponse:
    if must_ask(request):
        return ask_first(
            request,
            question=f"Replace the calendar address of {owner}?",
            consequence="Calendars that use the old address stop updating, and must subscribe again.",
            button="Replace the address",
            back=owner.get_absolute_url(),
        )
    replace_feed_token(owner)
    messages.success(request, "The calendar has a new address. Subscribe again: the old one no longer works.")
    return redirect(owner)


@dataclass(frozen=True)
class Subscription:
    """The ways to follow a feed."""

    name: str
    url: str
    oversized: bool

    @property
    def webcal(self) -> str:
        return f"webcal://{self.url.partition('://')[2]}"

    @property
    def google(self) -> str:
        return f"https://calendar.google.com/calendar/r?{urlencode({'cid': self.webcal})}"

    @property
    def outlook(self) -> str:
        """For a personal account."""
        return self._outlook_at("outlook.live.com")

    @property
    def microsoft_365(self) -> str:
        """For a work or school account."""
        return self._outlook_at("outlook.office.com")

    def _outlook_at(self, host: str) -> str:
        return f"https://{host}/calendar/0/addfromweb?{urlencode({'url': self.url, 'name': self.name})}"


def subscription(request: HttpRequest, owner: Advertiser | Channel) -> Subscription:
    return Subscription(owner.name, full_address(request, owner.feed_path), feed_of(owner).oversized)


def full_address(request: HttpRequest, path: str) -> str:
    return f"{settings.PUBLIC_URL}{path}" if settings.PUBLIC_URL else request.build_absolute_uri(path)
