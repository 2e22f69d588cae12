"""What an advertiser's slots carry."""

from datetime import date

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils import timezone

from scheduler.clock import DAY
from scheduler.models.carts import cart_field
from scheduler.models.people import Advertiser, OfCampaign

MOST_TURNS = 100
LONGEST_SCRIPT = 5000


class Audio(models.Model):
    """In the database, so that every web container has it and a backup holds it. It never changes."""

    content = models.BinaryField()
    digest = models.CharField(max_length=64, db_index=True)
    suffix = models.CharField(max_length=8)
    seconds = models.FloatField()
    tag = models.CharField(max_length=200, blank=True)  # the title inside the file, which players log

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s of {self.suffix.upper()}"


class Standing(models.TextChoices):
    WAITING = "waiting", "Waiting for approval"
    APPROVED = "approved", "Approved"
    DECLINED = "declined", "Declined"
    WITHDRAWN = "withdrawn", "Withdrawn"


class AdvertisementQuerySet(models.QuerySet["Advertisement"]):
    def approved(self) -> "AdvertisementQuerySet":
        return self.filter(status=Standing.APPROVED)

    def waiting(self) -> "AdvertisementQuerySet":
        return self.filter(status=Standing.WAITING)

    def current(self) -> "AdvertisementQuerySet":
        return self.exclude(status=Standing.WITHDRAWN)

    def whole(self) -> "AdvertisementQuerySet":
        """With its advertiser, and all of its audio but the sound."""
        return self.select_related("advertiser", "audio").defer("audio__content")


class Advertisement(OfCampaign):
    """Slots that have aired refer to it, so a change to what is heard makes a new row."""

    HEARD = ("title", "length", "cart", "script", "audio_id")

    advertiser = models.ForeignKey(Advertiser, models.PROTECT, related_name="advertisements")
    title = models.CharField(max_length=200)
    length = models.PositiveIntegerField(validators=[MinValueValidator(1), MaxValueValidator(DAY)])
    first_day = models.DateField(null=True, blank=True)
    last_day = models.DateField(null=True, blank=True)
    rotation = models.PositiveSmallIntegerField(
        default=1, validators=[MinValueValidator(1), MaxValueValidator(MOST_TURNS)]
    )
    cart = cart_field()
    script = models.TextField(blank=True, max_length=LONGEST_SCRIPT)
    audio = models.ForeignKey(
        Audio, models.SET_NULL, null=True, editable=False, related_name="advertisements"
    )
    status = models.CharField(max_length=10, choices=Standing, default=Standing.WAITING, db_index=True)
    note = models.CharField(max_length=300, blank=True)  # why it was declined
    created_at = models.DateTimeField(default=timezone.now)

    objects = AdvertisementQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.CheckConstraint(
                name="advertisement_dates_in_order",
                condition=Q(last_day__gte=F("first_day")),
                violation_error_message="The last day is before the first day.",
            )
        ]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return f"{reverse('advertisements', args=[self.advertiser_id])}#advertisement-{self.pk}"

    def runs_on(self, on: date) -> bool:
        return (self.first_day or on) <= on <= (self.last_day or on)
