"""What advertisers ask for. An order has lines, and each line is a request."""

from collections.abc import Iterable, Sequence
from copy import copy
from datetime import date, time
from typing import Any

from django.apps import apps
from django.db import models
from django.db.models import Exists, F, Max, OuterRef, Q
from django.urls import reverse

from allocation.intervals import Interval
from scheduler.clock import DAY, BroadcastDay
from scheduler.display_style import dated
from scheduler.models import weekdays
from scheduler.models.channels import Channel
from scheduler.models.people import Advertiser, OfCampaign, OfLine
from scheduler.models.terms import DATES, PACE, TERMS, Period, Terms, money


class Order(OfCampaign):
    """All that an advertiser has asked for in one campaign, renewals included."""

    advertiser = models.ForeignKey(Advertiser, models.PROTECT, related_name="orders")

    class Meta:
        constraints = [
            models.UniqueConstraint(name="one_order_a_campaign", fields=["advertiser", "campaign"])
        ]

    def __str__(self) -> str:
        return str(self.party)

    def get_absolute_url(self) -> str:
        return reverse("order", args=[self.pk])


def give_orders(requests: Sequence["Request"]) -> None:
    """Make each new request a line of its campaign's order, which is added if there is none."""
    keys = [(request.advertiser.pk, request.campaign) for request in requests]
    new = (Order(advertiser_id=pk, campaign=campaign) for pk, campaign in dict.fromkeys(keys))
    orders = Order.objects.bulk_create(
        new, update_conflicts=True, unique_fields=["advertiser", "campaign"], update_fields=["campaign"]
    )
    found = {(order.advertiser_id, order.campaign): order for order in orders}
    for request, key in zip(requests, keys, strict=True):
        request.order = found[key]


_HAS_NUMBER = ~Q(spots_per_day=None, spots_per_week=None, spots_in_all=None)


class RequestQuerySet(models.QuerySet["Request"]):
    def on_file(self) -> "RequestQuerySet":
        return self.filter(withdrawn_at=None)

    def active(self) -> "RequestQuerySet":
        """Those that are planned."""
        return self.filter(withdrawn_at=None, waits=False)

    def runs(self) -> "RequestQuerySet":
        """Those for a number in all."""
        return self.exclude(spots_in_all=None)

    def overlapping(self, first: date, last: date) -> "RequestQuerySet":
        return self.filter(first_day__lte=last, last_day__gte=first)

    def numbered(self) -> "RequestQuerySet":
        """Those for a number of spots, on any of their days."""
        earlier = EarlierTerms.objects.filter(_HAS_NUMBER).values("request")
        booked = apps.get_model("scheduler.OrderedDay").objects.filter(request=OuterRef("pk"))
        return self.filter(_HAS_NUMBER | Q(pk__in=earlier) | Exists(booked))

    def station_limit(self, name: str, first: date, last: date) -> int:
        """The station's limits on a term for these days, added up over the lines. It is 0 without any."""
        limited = self.filter(first_day__lte=last, station_until__gte=first).order_by()
        lines = limited.values("order", "line").annotate(most=Max(f"station_{name}"))
        return sum(line["most"] or 0 for line in lines)


class Request(Terms, OfLine):
    order = models.ForeignKey(Order, models.PROTECT, related_name="lines", editable=False)
    advertiser = models.ForeignKey(Advertiser, models.PROTECT, related_name="requests")
    channel = models.ForeignKey(Channel, models.PROTECT, related_name="requests")
    entered_on = models.DateField(editable=False)  # earlier broadcast days earn no debt
    withdrawn_at = models.DateTimeField(null=True, editable=False)
    waits = models.BooleanField(default=False, editable=False)  # the station has never accepted it

    # The limits that an operator set, and the last day that they hold. See `sales.station_limits`.
    station_max_per_break = models.PositiveSmallIntegerField(null=True, editable=False)
    station_max_total = models.PositiveIntegerField(null=True, editable=False)
    station_spots_per_week = models.PositiveSmallIntegerField(null=True, editable=False)
    station_spots_per_day = models.PositiveSmallIntegerField(null=True, editable=False)
    station_spots_in_all = models.PositiveSmallIntegerField(null=True, editable=False)
    station_until = models.DateField(null=True, editable=False)

    # Taking it off the air sets these, and moves its last day to the eve of the first.
    off_from = models.DateField(null=True, editable=False)  # the first broadcast day without it
    ordered_until = models.DateField(null=True, editable=False)  # what its last day was

    holds = (date.min, date.max)
    """The first and last broadcast day of these terms. `EarlierTerms` can cover the days before."""

    earlier_end: date | None = None
    """The last day that earlier terms had, before the change that replaces them."""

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

    def save(self, *args: Any, **kwargs: Any) -> None:
        if self.pk is None:
            self.entered_on = self.channel.clock.today()
            give_orders([self])
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("request", args=[self.pk])

    @property
    def key(self) -> int:
        """It is the same for each of a request's sets of terms, and tells unsaved requests apart."""
        return self.pk or -id(self)

    def already_says(self, other: "Request", windows: Iterable["Window"]) -> bool:
        """Whether this stored request has these windows and another's terms, the dates aside."""
        same_terms = all(getattr(self, name) == getattr(other, name) for name in TERMS if name not in DATES)
        return same_terms and {w.values for w in self.windows.all()} == {w.values for w in windows}

    @property
    def terms_before_a_change(self) -> list["EarlierTerms"]:
        """Those that hold today or later."""
        earlier = self.earlier.all() if self.pk else []
        return [terms for terms in earlier if terms.until >= self.channel.clock.today()]

    def accepts_slots_of(self, other: "Request") -> bool:
        if self.whole_spots:
            return other.whole_spots and other.min_length == self.min_length
        return other.min_length >= self.min_length

    @property
    def paced_until(self) -> date:
        """The last day over which a number in all is spread, even if something ends these terms sooner."""
        return self.earlier_end or self.ordered_until or self.last_day

    @property
    def number_facts(self) -> list[object]:
        """What a day's part of its number depends on, as schedules store it."""
        if self.period == Period.RUN:
            return [self.number, self.promised, str(self.first_day), str(self.paced_until)]
        return [self.number, self.promised, *(["a day"] if self.period == Period.DAY else [])]

    def runs_on(self, on: date) -> bool:
        return self.first_day <= on <= (self.ordered_until or self.last_day)

    def is_off_on(self, day: date) -> bool:
        """Its dates are calendar dates, but it is changed and taken off the air by the broadcast day."""
        return day >= (self.off_from or date.max) or not self.holds[0] <= day <= self.holds[1]

    def put_back_on_air(self) -> None:
        self.off_from = self.ordered_until = None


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

    @property
    def values(self) -> tuple[int, str, str, str]:
        return self.days, self.start.isoformat(), self.end.isoformat(), self.programme

    @classmethod
    def from_values(cls, values: Iterable[Sequence[Any]]) -> list["Window"]:
        return [
            cls(days=days, start=time.fromisoformat(start), end=time.fromisoformat(end), programme=title)
            for days, start, end, title in values
        ]

    def follows(self, title: str, on: date) -> bool:
        return title.casefold() == self.programme.casefold() and weekdays.includes(self.days, on)

    def parts_in(self, day: BroadcastDay, on: date) -> list[Interval]:
        """What a broadcast day holds of this window when it starts on a calendar date."""
        return day.window(on, self.start, self.end) if weekdays.includes(self.days, on) else []


class EarlierTerms(Terms):
    """What a request asks for until a change applies."""

    request = models.ForeignKey(Request, models.CASCADE, related_name="earlier")
    until = models.DateField()  # the last broadcast day without the change
    windows = models.JSONField()  # each as `Window.values`

    class Meta:
        ordering = ["until"]

    def __str__(self) -> str:
        return f"Until {dated(self.until)}"

    def applied_to(self, request: Request) -> tuple[Request, list[Window]]:
        """A copy of the request as it was, which is not to be saved. An earlier end still counts."""
        was = copy(request)
        was.__dict__.update(self.terms, holds=(request.holds[0], self.until))
        was.__dict__.update({name: getattr(self, name) for name in PACE}, earlier_end=self.last_day)
        was.last_day = min(self.last_day, request.last_day)
        was.ordered_until = request.ordered_until and min(self.last_day, request.ordered_until)
        return was, Window.from_values(self.windows)


class EarlierPrice(models.Model):
    """What a request cost before its price changed, so that no change reaches a month that was billed."""

    request = models.ForeignKey(Request, models.CASCADE, related_name="earlier_prices")
    until = models.DateField()  # the last broadcast day at this price
    price = money("price of a spot")
    price_per_month = money("price of a month")

    class Meta:
        ordering = ["until"]

    def __str__(self) -> str:
        return f"Until {dated(self.until)}"


class Proposal(Terms):
    """What an advertiser has asked for, while it waits to be accepted or after it was declined."""

    request = models.OneToOneField(Request, models.CASCADE, related_name="proposal")
    windows = models.JSONField()  # each as `Window.values`
    changes = models.JSONField(default=list)  # which terms, or "windows", differed from the request's then
    applies_from = models.DateField(null=True)
    declined_because = models.CharField(max_length=500, blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{dated(self.first_day)} to {dated(self.last_day)}"

    def as_asked(self) -> tuple[Request, list[Window]]:
        """A copy of the request as it would be. What the station has changed meanwhile stays."""
        asked = copy(self.request)
        asked.__dict__.update({name: getattr(self, name) for name in TERMS if name in self.changes})
        stored = (window.values for window in self.request.windows.all())
        return asked, Window.from_values(self.windows if "windows" in self.changes else stored)
