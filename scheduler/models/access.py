"""What lets someone in: invitations, password links and API tokens. Attempts are counted too."""

from typing import Self, TypeVar

from django.db import models
from django.db.models import Exists, F, Q
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils import timezone

from scheduler.models.people import Advertiser, User

_Link = TypeVar("_Link", bound="AccountLink")

LONGEST_NAME = 100


class Origin(models.TextChoices):
    """Where a link came from. Each label can follow “made by”."""

    OPERATOR = "operator", "an operator"
    COMMAND = "command", "the addoperator command"
    FIRST_RUN = "first-run", "the server, for the first operator"
    FORGOTTEN = "forgotten", "a visitor to the “Forgotten password” page"
    UNKNOWN = "unknown", "someone unknown, before an upgrade"


class AccountLinkQuerySet(models.QuerySet[_Link]):
    def pending(self) -> Self:
        """Not used, revoked or expired. Each kind of link adds its own conditions for being open."""
        return self.filter(used_at=None, revoked_at=None, expires_at__gt=timezone.now())


class AccountLink(models.Model):
    """A link that works once, unless it expires or is revoked first."""

    digest = models.CharField(max_length=64, unique=True)  # the link itself is never stored
    origin = models.CharField(max_length=16, choices=Origin, default=Origin.UNKNOWN)
    made_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # if an operator
    expires_at = models.DateTimeField()
    used_at = models.DateTimeField(null=True)
    revoked_at = models.DateTimeField(null=True)

    class Meta:
        abstract = True

    @property
    def maker(self) -> str:
        return str(self.made_by or Origin(self.origin).label)


class InvitationQuerySet(AccountLinkQuerySet["Invitation"]):
    def open(self) -> Self:
        operators = User.objects.filter(is_operator=True, is_active=True)
        overtaken = Q(Exists(operators), origin=Origin.FIRST_RUN)
        return self.pending().exclude(overtaken).exclude(advertiser__archived=True)


class Invitation(AccountLink):
    """A link that makes one account: an advertiser's or, without one, an operator's."""

    advertiser = models.ForeignKey(Advertiser, models.CASCADE, null=True, related_name="invitations")
    email = models.EmailField(blank=True)

    objects = InvitationQuerySet.as_manager()

    def __str__(self) -> str:
        return f"invitation for {self.advertiser or 'an operator'}{self.email and f' ({self.email})'}"

    @property
    def revoke_path(self) -> str:
        return reverse("revoke-invitation", args=[self.pk])


class PasswordLinkQuerySet(AccountLinkQuerySet["PasswordLink"]):
    def open(self) -> Self:
        """Someone who has signed in since the link was made no longer needs it."""
        return self.pending().exclude(account__last_login__gt=F("made_at"))


class PasswordLink(AccountLink):
    """A link that sets a new password for one account."""

    account = models.ForeignKey(User, models.CASCADE, related_name="password_links")
    made_at = models.DateTimeField()

    objects = PasswordLinkQuerySet.as_manager()

    def __str__(self) -> str:
        return f"password link for {self.account}"

    @property
    def revoke_path(self) -> str:
        return reverse("revoke-password-link", args=[self.pk])


class ApiToken(models.Model):
    """Lets a program act as an account. Revoking it deletes it."""

    user = models.ForeignKey(User, models.CASCADE, related_name="api_tokens")
    name = models.CharField(max_length=LONGEST_NAME)
    digest = models.CharField(max_length=64, unique=True)  # the token itself is never stored
    playout_only = models.BooleanField(default=False)
    made_at = models.DateTimeField(default=timezone.now)
    used_at = models.DateTimeField(null=True)
    calls = models.PositiveIntegerField(default=0)  # in the minute of `used_at`

    class Meta:
        ordering = ["user", Lower("name")]
        constraints = [models.UniqueConstraint(name="one_api_token_per_name", fields=["user", "name"])]

    def __str__(self) -> str:
        return f"{'playout' if self.playout_only else 'API'} token “{self.name}” of {self.user}"


class Attempt(models.Model):
    """A recent try at signing in or resetting a password. In the database, so every web process counts it."""

    key = models.CharField(max_length=64, db_index=True)  # a digest: people type passwords as their name
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Attempt at {self.at}"
