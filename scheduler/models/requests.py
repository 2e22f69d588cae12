"""What advertisers ask for."""

from collections.abc import Iterable
from datetime import date

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from allocation.intervals import Interval
from scheduler.clock import DAY, BroadcastDay
from scheduler.habits import dated
from scheduler.models import weekdays
from scheduler.models.campaigns import OfCampaign
from scheduler.models.channels import Channel
from scheduler.models.people import Advertiser

MOST_PER_BREAK = 1000
MOST_PER_WEEK = 5000


class RequestQuerySet(models.QuerySet["Request"]):
    def active(self) -> "RequestQuerySet":
        return self.filter(withdrawn_at=None)

    def overlapping(self, first: date, last: date) -> "RequestQuerySet":
        return self.filter(first_day__lte=last, last_day__gte=first)


class Request(OfCampaign):
    advertiser = models.ForeignKey(Advertiser, models.PROTECT, related_name="requests")
    channel = models.ForeignKey(Channel, models.PROTECT, related_name="requests")
    first_day = models.DateField()
    last_day = models.DateField()
    min_length = models.PositiveIntegerField()
    whole_spots = models.BooleanField(default=False)  # every slot is exactly min_length long
    max_per_break = models.PositiveSmallIntegerField(null=True, blank=True)
    max_total = models.PositiveIntegerField(null=True, blank=True)
    spots_per_week = models.PositiveSmallIntegerField(null=True, blank=True)  # makes it an order
    promised = models.BooleanField(default=False)
    written_off = models.PositiveIntegerField(default=0, editable=False)  # owed spots, settled another way
    withdrawn_at = models.DateTimeField(null=True, editable=False)

    # The limits that an operator set, and the last day that they hold. See `sales.station_limits`.
    station_max_per_break = models.PositiveSmallIntegerField(null=True, editable=False)
    station_max_total = models.PositiveIntegerField(null=True, editable=False)
    station_spots_per_week = models.PositiveSmallIntegerField(null=True, editable=False)
    station_until = models.DateField(null=True, editable=False)

    # Taking it off the air sets these, and moves its last day to the eve of the first.
    off_from = models.DateField(null=True, editable=False)  # the first broadcast day without it
    ordered_until = models.DateField(null=True, editable=False)  # what its last day was
    final_spots = models.PositiveSmallIntegerField(null=True, editable=False)  # what its last week came to

    objects = RequestQuerySet.as_manager()

    class Meta:
        ordering = ["first_day", "pk"]
        indexes = [models.Index(fields=["channel", "last_day"])]
        constraints = [
            models.CheckConstraint(
                name="request_dates_in_order",
                condition=Q(last_day__gte=F("first_day")),
                violation_error_message="The last day is before the first day.",
            ),
            models.CheckConstraint(name="slot_fits_a_day", condition=Q(min_length__range=(1, DAY))),
        ]

    def __str__(self) -> str:
        return f"{dated(self.first_day)} to {dated(self.last_day)}"

    def get_absolute_url(self) -> str:
        return reverse("request", args=[self.pk])

    def clean(self) -> None:
        if conflicts := self.conflicts():
            raise ValidationError(conflicts)

    def conflicts(self) -> dict[str, str]:
        """The limits that contradict another, each with the cause."""
        found = {}
        if self.max_per_break and not self.whole_spots:
            found["max_per_break"] = (
                "A limit per break applies only to an advertisement of an exact length (whole spots). "
                "Choose an exact length, or leave the limit empty."
            )
        if self.max_total and self.min_length and self.max_total < self.min_length:
            found["max_total"] = (
                "The most airtime per day is less than one slot. Raise it, or leave it empty."
            )
        if self.spots_per_week and not self.whole_spots:
            found["spots_per_week"] = (
                "A number of spots applies only to an advertisement of an exact length (whole spots). "
                "Choose an exact length, or leave the number empty."
            )
        if self.promised and not self.spots_per_week:
            found["promised"] = "Only a number of spots can be promised. Say how many spots a week."
        return found

    @property
    def limits(self) -> tuple[int, bool, int | None, int | None]:
        """How long a slot must be, and how much airtime it takes at most."""
        return self.min_length, self.whole_spots, self.max_per_break, self.max_total

    @property
    def order(self) -> tuple[int | None, bool]:
        return self.spots_per_week, self.promised

    def already_says(self, other: "Request", windows: Iterable["Window"]) -> bool:
        """Whether this stored request has another's limits, and these windows."""
        own, given = (
            {(w.days, w.start, w.end, w.programme) for w in ws} for ws in (self.windows.all(), windows)
        )
        return (self.limits, self.order, own) == (other.limits, other.order, given)

    def accepts_slots_of(self, other: "Request") -> bool:
        if self.whole_spots:
            return other.whole_spots and other.min_length == self.min_length
        return other.min_length >= self.min_length

    def runs_on(self, on: date) -> bool:
        return self.first_day <= on <= (self.ordered_until or self.last_day)

    def is_off_on(self, day: date) -> bool:
        """Its dates are calendar dates, but it is taken off the air by the broadcast day."""
        return self.off_from is not None and day >= self.off_from

    def put_back_on_air(self) -> None:
        self.off_from = self.ordered_until = self.final_spots = None


class Window(models.Model):
    """Wanted time. It starts on each of its weekdays, and runs past midnight unless it ends later."""

    request = models.ForeignKey(Request, models.CASCADE, related_name="windows")
    days = models.PositiveSmallIntegerField()
    start = models.TimeField()
    end = models.TimeField()
    # With a title, the window is that programme's airings, wherever they move, and the times are unused.
    programme = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.CheckConstraint(name="window_has_days", condition=Q(days__range=(1, weekdays.EVERY_DAY)))
        ]

    def __str__(self) -> str:
        return f"{self.start} to {self.end}"

    def follows(self, title: str, on: date) -> bool:
        return title.casefold() == self.programme.casefold() and weekdays.includes(self.days, on)

    def parts_in(self, day: BroadcastDay, on: date) -> list[Interval]:
        """What a broadcast day holds of this window when it starts on a calendar date."""
        return day.window(on, self.start, self.end) if weekdays.includes(self.days, on) else []
