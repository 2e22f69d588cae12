"""Making, checking and revoking the tokens with which programs call the API."""

from itertools import count

from django.db import transaction
from django.db.models import Case, F, Q, QuerySet, When
from django.utils import timezone

from scheduler.errors import Refused
from scheduler.models import ApiToken, User
from scheduler.models.access import LONGEST_NAME
from scheduler.models.tokens import new_token, token_digest
from scheduler.workflows import change_log
from scheduler.workflows.people import account_links

PREFIX = "fairslot_"  # so that one that has leaked can be recognised
MOST_TOKENS = 20  # for each account
MOST_CALLS = 600  # for each token, in one minute of the clock


class TooManyCalls(Refused):
    def __init__(self, wait: int) -> None:
        super().__init__(f"A token can make {MOST_CALLS} calls a minute. Try again in {wait} s.")
        self.wait = wait


@transaction.atomic
def add(user: User, name: str = "", playout_only: bool = False, secret: str = "") -> str:
    """Save a new token and return it. It cannot be had again."""
    account_links.lock_accounts()
    if not account_links.is_switched_on(user):
        raise Refused(f"The account {user} is switched off. Switch it on first.")
    if playout_only and not user.is_operator:
        raise Refused("Only an operator's account can have a playout token.")
    taken = set(user.api_tokens.values_list("name", flat=True))
    if len(taken) >= MOST_TOKENS:
        raise Refused(f"An account can have at most {MOST_TOKENS} tokens. Revoke one first.")
    name = " ".join(name.split()) or next(free for n in count(1) if (free := f"Token {n}") not in taken)
    if len(name) > LONGEST_NAME:
        raise Refused(f"A token's name can have at most {LONGEST_NAME} characters.")
    if name in taken:
        raise Refused(f"{user} already has a token named “{name}”. Revoke it, or choose another name.")
    secret = PREFIX + (secret or new_token())
    token = user.api_tokens.create(
        name=name, digest=token_digest(secret), playout_only=playout_only, made_at=timezone.now()
    )
    change_log.note(f"Made the {token}.")
    return secret


def use(secret: str) -> ApiToken | None:
    """Find a token, and count the call. The count is in the database, so every web process shares it."""
    usable = ApiToken.objects.select_related("user").filter(user__is_active=True)
    token = usable.filter(digest=token_digest(secret)).first()
    if token is None:
        return None
    now = timezone.now()
    this_minute = Q(used_at__gte=now.replace(second=0, microsecond=0))
    with_room = ApiToken.objects.filter(pk=token.pk).exclude(this_minute, calls__gte=MOST_CALLS)
    if not with_room.update(calls=Case(When(this_minute, then=F("calls") + 1), default=1), used_at=now):
        raise TooManyCalls(60 - now.second)
    return token


def managed_by(user: User) -> QuerySet[ApiToken]:
    """An operator sees and revokes everyone's."""
    tokens = ApiToken.objects.all() if user.is_operator else user.api_tokens.all()
    return tokens.select_related("user")


@transaction.atomic
def revoke(tokens: QuerySet[ApiToken]) -> list[ApiToken]:
    account_links.lock_accounts()
    revoked = list(tokens.select_related("user"))
    for token in revoked:
        change_log.note(f"Revoked the {token}.")
    tokens.delete()
    return revoked
