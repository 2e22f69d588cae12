"""Advertisers, their campaigns, and the people who sign in. A campaign is only a name, which may be empty."""

from dataclasses import dataclass, field
from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.hashers import make_password
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower
from django.urls import reverse

from scheduler.models.carts import cart_field
from scheduler.models.tokens import new_token

MOST_SHARES = 100
LONGEST_SEPARATION = 720  # minutes

LONGEST_NAME = 100

LINE_KEY = ("advertiser_id", "campaign", "line")
LineKey = tuple[int, str, int]


class Advertiser(models.Model):
    name = models.CharField(max_length=200)
    weight = models.PositiveSmallIntegerField(
        "shares", default=1, validators=[MinValueValidator(1), MaxValueValidator(MOST_SHARES)]
    )
    category = models.CharField(max_length=60, blank=True)
    cart = cart_field()
    separation = models.PositiveSmallIntegerField(  # None follows the channel
        "minutes between its spots", null=True, blank=True, validators=[MaxValueValidator(LONGEST_SEPARATION)]
    )
    contact = models.TextField(max_length=500, blank=True)
    note = models.TextField(max_length=2000, blank=True)  # for operators alone
    feed_token = models.CharField(max_length=64, unique=True, default=new_token, editable=False)
    archived = models.BooleanField(default=False)

    class Meta:
        ordering = [Lower("name")]
        constraints = [
            models.UniqueConstraint(
                Lower("name"),
                name="one_advertiser_per_name",
                violation_error_message="Another advertiser has this name.",
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("advertiser", args=[self.pk])

    @property
    def category_key(self) -> str | None:
        """“Car dealers” and “car  dealers” compete."""
        return " ".join(self.category.casefold().split()) or None

    @property
    def feed_path(self) -> str:
        return reverse("advertiser-feed", args=[self.feed_token])


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email=(username or "").lower())

    def create_superuser(self, email: str, password: str | None = None) -> "User":
        """For Django's `createsuperuser`. The nearest thing that a station has is an operator."""
        return self.create(email=email.lower(), password=make_password(password), is_operator=True)


class User(AbstractBaseUser):
    """An operator of the station, or someone who acts for one advertiser."""

    email = models.EmailField("e-mail address", unique=True)  # kept in lower case
    is_operator = models.BooleanField(default=False)
    advertiser = models.ForeignKey(Advertiser, models.PROTECT, null=True, blank=True, related_name="users")
    is_active = models.BooleanField(default=True)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = EMAIL_FIELD = "email"

    class Meta:
        ordering = ["email"]
        constraints = [
            models.CheckConstraint(
                name="operator_or_advertiser",
                condition=Q(is_operator=True, advertiser__isnull=True)
                | Q(is_operator=False, advertiser__isnull=False),
            )
        ]

    def acts_for(self, advertiser_id: int) -> bool:
        return self.is_operator or self.advertiser_id == advertiser_id


@dataclass(frozen=True)
class Party:
    """One line of an advertiser's campaign. The advertiser need not be saved yet."""

    advertiser: Advertiser = field(compare=False)
    campaign: str
    name: str
    line: int = 1

    def __str__(self) -> str:
        return f"{self.name} ({self.title})" if self.title else self.name

    @property
    def title(self) -> str:
        """What tells it from the advertiser's others."""
        return ", ".join(filter(None, [self.campaign, f"line {self.line}" if self.line > 1 else ""]))

    @property
    def key(self) -> LineKey:
        return self.advertiser.pk, self.campaign, self.line


class OfCampaign(models.Model):
    """A row that belongs to an advertiser's campaign."""

    advertiser: Any  # each model has its own foreign key
    campaign = models.CharField(max_length=LONGEST_NAME, blank=True, default="")

    class Meta:
        abstract = True

    @property
    def party(self) -> Party:
        return Party(self.advertiser, self.campaign, self.advertiser.name)


class OfLine(OfCampaign):
    """Requests of one campaign that run at the same time on a channel have different line numbers."""

    advertiser_id: int
    line = models.PositiveSmallIntegerField(default=1, editable=False)

    class Meta:
        abstract = True

    @property
    def party(self) -> Party:
        return Party(self.advertiser, self.campaign, self.advertiser.name, self.line)

    @property
    def line_key(self) -> LineKey:
        return self.advertiser_id, self.campaign, self.line

    @property
    def whose(self) -> dict[str, Any]:
        """For making or finding another row of the same line."""
        return {"advertiser": self.advertiser, "campaign": self.campaign, "line": self.line}
