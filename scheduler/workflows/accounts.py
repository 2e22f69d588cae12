"""Inviting people, and making, recovering and switching off their accounts."""

from datetime import timedelta

from django.contrib.auth.tokens import default_token_generator
from django.db import IntegrityError, transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlsafe_base64_encode

from scheduler.errors import Refused
from scheduler.models import Advertiser, Invitation, User
from scheduler.models.tokens import new_token, token_digest
from scheduler.workflows import mail, trail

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


def invite_first_operator() -> str | None:
    """The path of a link that makes an operator's account, unless the station has an operator."""
    return None if User.objects.filter(is_operator=True, is_active=True).exists() else invite(None)


def mail_invitation(advertiser: Advertiser | None, email: str, link: str) -> None:
    subject = (
        f"Your invitation to ask for airtime for {advertiser}"
        if advertiser
        else "Your invitation to Fairslot"
    )
    mail.send(
        [email], subject, "invitation", {"advertiser": advertiser, "link": link, "life": INVITATION_LIFE}
    )


def open_invitation(token: str) -> Invitation | None:
    return Invitation.objects.open().filter(digest=token_digest(token)).first()


@transaction.atomic
def join(invitation: Invitation, email: str, password: str) -> User:
    if not Invitation.objects.filter(pk=invitation.pk, used_at=None).update(used_at=timezone.now()):
        raise Refused("This invitation has already been used.")
    user = create_user(email, password, invitation.advertiser)
    with trail.acting_as(user.pk):
        trail.note(f"Joined by invitation, for {invitation.advertiser or 'the station, as an operator'}.")
    return user


@transaction.atomic
def create_user(email: str, password: str, advertiser: Advertiser | None) -> User:
    user = User(email=email.lower(), advertiser=advertiser, is_operator=advertiser is None)
    user.set_password(password)
    try:
        user.save()
    except IntegrityError:
        raise Refused("This address already has an account. Sign in, or use another address.") from None
    return user


def reset_path(user: User) -> str:
    """The path of a link that sets a new password, once."""
    key = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("reset-password", args=[key, default_token_generator.make_token(user)])


def mail_reset_link(user: User, link: str) -> None:
    mail.send([user.email], "Choose a new Fairslot password", "reset", {"person": user, "link": link})


@transaction.atomic
def switch(user: User, *, on: bool, by: User) -> None:
    """Let someone sign in, or not. Operators take turns, so two cannot lock each other out."""
    if user == by:
        raise Refused("You cannot switch your own account off or on. Ask another operator.")
    if by not in User.objects.select_for_update(no_key=True).filter(is_operator=True, is_active=True):
        raise Refused("Your own account has been switched off.")
    User.objects.filter(pk=user.pk).update(is_active=on)
    trail.note(f"Switched the account {user} {'on' if on else 'off'}.")
