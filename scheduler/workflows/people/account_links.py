"""Making, using and revoking invitations and password links. Switching someone off revokes theirs."""

from datetime import timedelta

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from scheduler.errors import Refused
from scheduler.models import Advertiser, Invitation, Origin, PasswordLink, User
from scheduler.models.tokens import new_token, token_digest
from scheduler.workflows import change_log

Link = Invitation | PasswordLink


def lock_accounts(by: User | None = None) -> None:
    """Make changes to accounts and links take turns, and refuse if `by` has been switched off meanwhile.

    The lock is the operators' rows or, before there is an operator, the first-run link's.
    """
    list(Invitation.objects.select_for_update().filter(origin=Origin.FIRST_RUN).order_by("pk"))
    list(User.objects.select_for_update(no_key=True).filter(is_operator=True).order_by("pk"))
    if by and not is_switched_on(by):
        raise Refused("Your own account has been switched off.")


def is_switched_on(user: User) -> bool:
    return User.objects.filter(pk=user.pk, is_active=True).exists()


def issue(link: Link, life: timedelta, token: str = "") -> str:
    """Save a new link and return its token, which cannot be had again."""
    token = token or new_token()
    link.digest, link.expires_at = token_digest(token), timezone.now() + life
    link.save()
    return token


def use(link: Link) -> None:
    """Mark a link as used, inside the transaction that acts on it."""
    lock_accounts()
    if not type(link).objects.open().filter(pk=link.pk).update(used_at=timezone.now()):
        raise Refused("This link no longer works. Ask the station for a new one.")


def open_links() -> list[Link]:
    """Every link that still works, the first to expire first."""
    links: list[Link] = [
        *Invitation.objects.open().select_related("made_by", "advertiser"),
        *PasswordLink.objects.open().select_related("made_by", "account"),
    ]
    return sorted(links, key=lambda link: (link.expires_at, link.pk))


@transaction.atomic
def revoke(model: type[Link], pk: int, by: User) -> Link:
    lock_accounts(by)
    link = model.objects.open().filter(pk=pk).first()
    if link is None:
        raise Refused("That link had already stopped working. The Changes page shows whether it was used.")
    _revoke_all(model, Q(pk=pk))
    return link


def revoke_with_account(user: User) -> int:
    """Revoke the links that someone made, or may have made, and those to their own account."""
    theirs = Q(made_by=user)
    if user.is_operator:
        theirs |= Q(origin=Origin.UNKNOWN)
    return _revoke_all(Invitation, theirs) + _revoke_all(PasswordLink, theirs | Q(account=user))


def revoke_password_links(user: User) -> None:
    _revoke_all(PasswordLink, Q(account=user))


@transaction.atomic
def revoke_invitations(advertiser: Advertiser) -> None:
    """For an advertiser that is being archived, so that bringing it back revives no invitation."""
    lock_accounts()
    _revoke_all(Invitation, Q(advertiser=advertiser))


def revoke_replaced(advertiser: Advertiser | None, email: str, digest: str) -> None:
    """Other invitations without an address stay, since each may be for another person."""
    replaced = Q(digest=digest) | Q(email__iexact=email) if email else Q(digest=digest)
    _revoke_all(Invitation, replaced & Q(advertiser=advertiser))


def forget_dead_links() -> None:
    """Delete the links that were used or revoked, or have expired. The Changes page still lists them."""
    for model in (Invitation, PasswordLink):
        model.objects.exclude(pk__in=model.objects.pending()).delete()


def _revoke_all(model: type[Link], condition: Q) -> int:
    links = model.objects.pending().filter(condition)
    for link in links.order_by("pk"):
        change_log.note(f"Revoked the {link}, made by {link.maker}.")
    return links.update(revoked_at=timezone.now())
