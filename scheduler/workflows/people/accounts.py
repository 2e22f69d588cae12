"""Inviting people, and making, recovering and switching off their accounts."""

from datetime import timedelta

from django.conf import settings
from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.models import Session
from django.db import IntegrityError, transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlsafe_base64_encode

from scheduler.errors import Refused
from scheduler.models import Advertiser, Invitation, Origin, PasswordLink, Station, User
from scheduler.models.tokens import token_digest
from scheduler.workflows import change_log, mail
from scheduler.workflows.people import account_links, api_tokens

INVITATION_LIFE = timedelta(days=14)


@transaction.atomic
def invite(
    advertiser: Advertiser | None,
    email: str = "",
    by: User | None = None,
    token: str = "",
    instead_of: str = "",
) -> str:
    """The path of a link that makes one account for an advertiser or, given None, an operator.

    Without `by`, the link rests on the authority of whoever can run commands on the server.
    It replaces earlier invitations to the same address, and the one whose digest is `instead_of`.
    """
    account_links.lock_accounts(by)
    account_links.revoke_replaced(advertiser, email, instead_of)
    origin = Origin.OPERATOR if by else Origin.COMMAND
    invitation = Invitation(advertiser=advertiser, email=email, origin=origin, made_by=by)
    change_log.note(f"Made an {invitation}.")
    return reverse("join", args=[account_links.issue(invitation, INVITATION_LIFE, token)])


@transaction.atomic
def invite_first_operator() -> str | None:
    """The path of a link that makes an operator's account, unless the station has an operator.

    It replaces any earlier such link, and stops working once there is an operator.
    """
    account_links.lock_accounts()
    if User.objects.filter(is_operator=True, is_active=True).exists():
        return None
    replaced, _ = Invitation.objects.filter(origin=Origin.FIRST_RUN).delete()
    if not replaced:
        change_log.note("Made an invitation for the first operator.")
    return reverse("join", args=[account_links.issue(Invitation(origin=Origin.FIRST_RUN), INVITATION_LIFE)])


def mail_invitation(advertiser: Advertiser | None, email: str, link: str) -> None:
    subject = (
        f"Your invitation to ask for airtime for {advertiser}"
        if advertiser
        else f"Your invitation to {Station.stored().name or 'Fairslot'}"
    )
    mail.send(
        [email], subject, "invitation", {"advertiser": advertiser, "link": link, "life": INVITATION_LIFE}
    )


def open_invitation(token: str) -> Invitation | None:
    return Invitation.objects.open().filter(digest=token_digest(token)).first()


@transaction.atomic
def join(invitation: Invitation, email: str, password: str) -> User:
    account_links.use(invitation)
    user = create_user(email, password, invitation.advertiser)
    with change_log.acting_as(user.pk):
        change_log.note(f"Joined with the {invitation}, made by {invitation.maker}.")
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


@transaction.atomic
def reset_path(user: User, by: User | None = None, token: str = "") -> str:
    """The path of a link that sets a new password, once. Without `by`, it is for the account's own inbox."""
    account_links.lock_accounts(by)
    if not account_links.is_switched_on(user):
        raise Refused(f"The account {user} is switched off. Switch it on first.")
    origin = Origin.OPERATOR if by else Origin.FORGOTTEN
    link = PasswordLink(account=user, origin=origin, made_by=by, made_at=timezone.now())
    change_log.note(f"Made a {link}." if by else f"Made a {link}, asked for by {link.maker}.")
    token = account_links.issue(link, timedelta(seconds=settings.PASSWORD_RESET_TIMEOUT), token)
    return reverse("reset-password", args=[_key(user), token])


def open_password_link(key: str, digest: str) -> PasswordLink | None:
    link = PasswordLink.objects.open().filter(digest=digest).first()
    return link if link and _key(link.account) == key else None


def _key(user: User) -> str:
    return urlsafe_base64_encode(str(user.pk).encode())


def mail_reset_link(user: User, link: str) -> None:
    mail.send(
        [user.email],
        f"Choose a new {Station.stored().name or 'Fairslot'} password",
        "reset",
        {"person": user, "link": link},
    )


@transaction.atomic
def reset_password(link: PasswordLink, password_hash: str) -> None:
    account_links.use(link)
    with change_log.acting_as(link.account_id):
        change_log.note(f"Chose a new password with the {link}, made by {link.maker}.")
        _store_password(link.account, password_hash)


@transaction.atomic
def change_password(user: User, password_hash: str) -> None:
    account_links.lock_accounts(by=user)
    change_log.note(f"Changed the password of {user}.")
    _store_password(user, password_hash)


def _store_password(user: User, password_hash: str) -> None:
    # Saving the whole row would switch on an account that was switched off after it was read.
    User.objects.filter(pk=user.pk).update(password=password_hash)
    account_links.revoke_password_links(user)


@transaction.atomic
def switch(user: User, *, on: bool, by: User) -> tuple[int, int]:
    """Let someone sign in, or not. Returns the numbers of links and of API tokens that this revoked.

    Operators take turns, so two cannot lock each other out.
    """
    if user == by:
        raise Refused("You cannot switch your own account off or on. Ask another operator.")
    account_links.lock_accounts(by)
    if User.objects.filter(pk=user.pk, is_active=not on).update(is_active=on):
        _end_sessions(user)  # on the way back too: an earlier release may have switched it off
    change_log.note(f"Switched the account {user} {'on' if on else 'off'}.")
    if on:
        return 0, 0
    return account_links.revoke_with_account(user), len(api_tokens.revoke(user.api_tokens.all()))


def _end_sessions(user: User) -> None:
    for session in Session.objects.all():
        if session.get_decoded().get(SESSION_KEY) == str(user.pk):
            session.delete()
