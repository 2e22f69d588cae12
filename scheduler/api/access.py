"""Who may call what. Every route names one of the three guards."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from ninja.errors import AuthorizationError
from ninja.security import HttpBearer

from scheduler import display_style
from scheduler.errors import Missing
from scheduler.models import Advertiser, ApiToken, Channel
from scheduler.workflows import change_log
from scheduler.workflows.people import api_tokens


class Call(HttpRequest):
    auth: ApiToken


class Token(HttpBearer):
    def __init__(self, *, advertisers: bool = False, playout: bool = False) -> None:
        """Operators may always pass. The arguments say who else may."""
        super().__init__()
        self.advertisers, self.playout = advertisers, playout

    def authenticate(self, request: HttpRequest, token: str) -> ApiToken | None:
        found = api_tokens.use(token.strip())
        if found and found.playout_only and not self.playout:
            raise AuthorizationError(
                message="A playout token can only fetch what is to air and report what did."
            )
        if found and not found.user.is_operator and not self.advertisers:
            raise AuthorizationError(message="Only an operator's token can do this.")
        return found


OPERATORS, ANY_ACCOUNT, PLAYOUT = Token(), Token(advertisers=True), Token(playout=True)


def as_the_caller(operation: Callable[..., Any]) -> Callable[..., Any]:
    """Signs changes with the token's account. Messages have ISO dates, as those of commands do."""

    @wraps(operation)
    def signed(request: Call, **arguments: Any) -> Any:
        with change_log.acting_as(request.auth.user_id), display_style.following(display_style.Habits):
            return operation(request, **arguments)

    return signed


def own_advertisers(request: Call) -> QuerySet[Advertiser]:
    user = request.auth.user
    return Advertiser.objects.all() if user.is_operator else Advertiser.objects.filter(users=user)


def own_advertiser(request: Call, pk: int) -> Advertiser:
    """Someone else's advertiser gives the same answer as one that does not exist."""
    if advertiser := own_advertisers(request).filter(pk=pk).first():
        return advertiser
    raise Missing(f"There is no advertiser with the id {pk}.")


def find_channel(slug: str) -> Channel:
    if channel := Channel.objects.filter(slug=slug).first():
        return channel
    raise Missing(f"There is no channel “{slug}”.")
