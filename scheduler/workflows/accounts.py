"""Inviting people and making their accounts."""

from datetime import timedelta

from django.db import IntegrityError, transaction
from django.urls import reverse
from django.utils import timezone

from scheduler.errors import Refused
from scheduler.models import Advertiser, Invitation, User
from scheduler.models.tokens import new_token, token_digest

INVITATION_LIFE = timedelta(days=14)


def invite(advertiser: Advertiser | None, email: str = "") -> str:
    """The path of a link that makes one account for an advertiser or, given None, an operator."""
    token = new_token()
    Invitation.objects.create(
        digest=token_digest(token),
        advertiser=advertiser,
        email=email,
        expires_at=timezone.now() + INVITATION_LIFE,
    )
    return reverse("join", args=[token])


def open_invitation(token: str) -> Invitation | None:
    return Invitation.objects.open().filter(digest=token_digest(token)).first()


@transaction.atomic
def join(invitation: Invitation, email: str, password: str) -> User:
    if not Invitation.objects.filter(pk=invitation.pk, used_at=None).update(used_at=timezone.now()):
        raise Refused("This invitation has already been used.")
    return create_user(email, password, invitation.advertiser)


@transaction.atomic
def create_user(email: str, password: str, advertiser: Advertiser | None) -> User:
    user = User(email=email.lower(), advertiser=advertiser, is_operator=advertiser is None)
    user.set_password(password)
    try:
        user.save()
    except IntegrityError:
        raise Refused("This address already has an account. Sign in, or use another address.") from None
    return user
