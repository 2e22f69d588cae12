"""Filing, changing, accepting and withdrawing requests."""

from datetime import date
from typing import Annotated

from django.db.models import F, QuerySet
from ninja import Query, Router, Status
from ninja.errors import AuthorizationError
from pydantic import BaseModel, Field

from scheduler import models
from scheduler.api.access import ANY_ACCOUNT, OPERATORS, Call, find_channel, own_advertiser, own_advertisers
from scheduler.api.request_shapes import GivenRequest, Name, Request
from scheduler.api.shapes import Date, Invalid, Page, Paging, Slug, or_errors
from scheduler.errors import Missing
from scheduler.formats.spelling import name_key
from scheduler.workflows.planning import accepting, promising
from scheduler.workflows.sales import advertiser_changes, proposals, requests

router = Router(tags=["Requests"], auth=ANY_ACCOUNT)

Anyway = Annotated[
    bool, Query(description="Make a promise that does not fit, and cut promises in proportion.")
]
AsLine = Annotated[
    bool, Query(description="Add it even if its order has this length at these times already.")
]
AppliesFrom = Annotated[
    Date | None, Query(description="The first broadcast day to change. Without it, all that has not aired.")
]


class Choice(Paging):
    advertiser: int | None = None
    channel: Slug | None = None
    waiting: bool = Field(False, description="Only those of which something waits to be accepted.")


class Refusal(BaseModel, extra="forbid"):
    reason: Name = Field(min_length=1, max_length=500, description="The advertiser is told this.")


@router.get("requests", response=or_errors({200: Page[Request]}))
def list_requests(request: Call, choice: Query[Choice]) -> Page[Request]:
    """Those that have not been withdrawn, the oldest first."""
    chosen = _own(request).filter(withdrawn_at=None)
    if choice.advertiser is not None:
        # Django keeps a number too large for the database from a primary key, but not from a foreign key.
        chosen = chosen.filter(advertiser__in=own_advertisers(request).filter(pk=choice.advertiser))
    if choice.channel:
        chosen = chosen.filter(channel__slug=choice.channel)
    if choice.waiting:
        chosen = chosen.filter(proposal__in=proposals.waiting())
    return Page[Request].of(chosen.order_by("pk"), choice, Request.of)


@router.post("requests", response=or_errors({201: Request}, 400, 404, 409, 413))
def create_request(
    request: Call, given: GivenRequest, anyway: Anyway = False, as_line: AsLine = False
) -> Status[Request]:
    """If its campaign has just this request already, that one is the answer."""
    advertiser, channel = own_advertiser(request, given.advertiser), find_channel(given.channel)
    row = models.Request(advertiser=advertiser, channel=channel, campaign=given.campaign)
    return Status(201, _save(request, row, given, anyway, as_line=as_line))


@router.get("requests/{int:id}", response=or_errors({200: Request}, 404))
def read_request(request: Call, id: int) -> Request:
    return Request.of(_find(request, id))


@router.put("requests/{int:id}", response=or_errors({200: Request}, 400, 404, 409, 413))
def change_request(
    request: Call, id: int, given: GivenRequest, anyway: Anyway = False, applies_from: AppliesFrom = None
) -> Request:
    """Send the whole request. Its advertiser, channel and campaign cannot change.

    An advertiser's change leaves closed days as they were, and `note` says from when it applies.
    """
    row = _find(request, id)
    kept = {
        "advertiser": given.advertiser == row.advertiser_id,
        "channel": given.channel == row.channel.slug,
        "campaign": name_key(given.campaign) == name_key(row.campaign),
    }
    if changed := [name for name, is_kept in kept.items() if not is_kept]:
        raise Invalid(dict.fromkeys(changed, "This cannot change. Withdraw the request and make a new one."))
    return _save(request, row, given, anyway, applies_from)


@router.delete("requests/{int:id}", response=or_errors({200: Request}, 404, 409))
def withdraw_request(request: Call, id: int) -> Request:
    """Slots that are already approved stay, until their days are planned again.

    An advertiser cannot withdraw from closed days. Its request then ends with the last of them, and
    `withdrawn` stays false.
    """
    row = _find(request, id)
    end = requests.withdraw if request.auth.user.is_operator else advertiser_changes.withdraw
    try:
        note = end(row)
    except advertiser_changes.AllClosed as refusal:
        note = str(refusal)
    return Request.of(_find(request, id), note)


@router.post("requests/{int:id}/accept", response=or_errors({200: Request}, 404, 409), auth=OPERATORS)
def accept_request(request: Call, id: int, promised: bool = False, anyway: Anyway = False) -> Request:
    """Accept its `proposal`, and promise its number too if `promised`."""
    if hasattr(row := _find(request, id), "proposal") or row.withdrawn_at:
        accepting.accept(row, promised, anyway)
    return Request.of(_find(request, id))


@router.post(
    "requests/{int:id}/decline", response=or_errors({200: Request}, 400, 404, 409, 413), auth=OPERATORS
)
def decline_request(request: Call, id: int, refusal: Refusal) -> Request:
    """A new request is then withdrawn, and a running one stays as it was."""
    row = _find(request, id)
    if not (hasattr(row, "proposal") and row.proposal.declined_because):
        proposals.decline(row, refusal.reason)
    return Request.of(_find(request, id))


def _own(request: Call) -> QuerySet[models.Request]:
    rows = models.Request.objects.filter(advertiser__in=own_advertisers(request))
    return rows.select_related("channel", "proposal").prefetch_related("windows")


def _find(request: Call, pk: int) -> models.Request:
    if row := _own(request).filter(pk=pk).first():
        return row
    raise Missing(f"There is no request with the id {pk}.")


def _save(
    request: Call,
    row: models.Request,
    given: GivenRequest,
    anyway: bool,
    since: date | None = None,
    as_line: bool = False,
) -> Request:
    if given.model_dump()["promised"] and not request.auth.user.is_operator:
        raise AuthorizationError(message="Only an operator's token can make or change a promise.")
    before = (row.filler, row.prices)
    windows, note = given.write_to(row), None
    if before != (row.filler, row.prices) and not request.auth.user.is_operator:
        raise AuthorizationError(
            message="Only an operator's token can set a price, or make a request filler."
        )
    if request.auth.user.is_operator:
        promising.save_as_station(row, windows, anyway, since, as_line)
    else:
        note = advertiser_changes.save_request(row, windows, since, as_line)
    if row.pk:
        return Request.of(_find(request, row.pk), note)
    # It is an earlier, equal request. Only one of a line ends that day.
    saved = _own(request).filter(**row.whose, channel=row.channel, last_day=row.last_day)
    return Request.of(saved.order_by(F("withdrawn_at").desc(nulls_first=True))[0], note)
