"""The station as a whole: its settings, dayparts, changes and workers."""

from datetime import date, timedelta

from django.db import models
from django.db.models import Q
from django.utils import timezone

from allocation.intervals import Interval, merge
from scheduler.clock import BroadcastDay
from scheduler.display_style import DATE_FORMATS, Habits
from scheduler.models import weekdays
from scheduler.models.channels import Channel
from scheduler.models.people import Advertiser, User

# Whatever has been silent for this long, a worker or one of its runs, is taken for dead.
SILENCE = timedelta(seconds=20)


class Station(models.Model):
    """What holds for the whole installation. It has a row once an operator has saved it."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    name = models.CharField(max_length=100, blank=True)
    twelve_hour = models.BooleanField("clock", default=False, choices=[(False, "18:20"), (True, "6:20 pm")])
    date_format = models.CharField(
        "dates",
        max_length=3,
        default="dmy",
        choices=[(key, pattern.format(date(2027, 7, 19))) for key, pattern in DATE_FORMATS.items()],
    )
    reminder_time = models.TimeField(null=True, blank=True)  # on each channel's own clock
    currency = models.CharField(max_length=8, blank=True)
    accepts_requests = models.BooleanField(null=True)  # whether they wait for that; None until it has chosen

    class Meta:
        constraints = [models.CheckConstraint(name="one_station", condition=Q(id=1))]

    def __str__(self) -> str:
        return self.name or "The station"

    @classmethod
    def stored(cls) -> "Station":
        return cls.objects.first() or cls()

    @classmethod
    def habits(cls) -> Habits:
        station = cls.stored()
        return Habits(station.name, station.twelve_hour, station.date_format, station.currency)


class Daypart(models.Model):
    """A named window, such as morning drive, that advertisers can choose in one step."""

    name = models.CharField(max_length=60)
    days = models.PositiveSmallIntegerField()
    start = models.TimeField()
    end = models.TimeField()

    class Meta:
        ordering = ["start", "pk"]

    def __str__(self) -> str:
        return self.name

    def spans_in(self, day: BroadcastDay) -> list[Interval]:
        dates = [on for on in day.calendar_dates if weekdays.includes(self.days, on)]
        return merge([part for on in dates for part in day.window(on, self.start, self.end)])


class TrailEntry(models.Model):
    """A line of the Changes page. An entry is never changed. Backups know the table by this name."""

    at = models.DateTimeField()
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # None: a command or a job
    channel = models.ForeignKey(Channel, models.PROTECT, null=True, related_name="+")
    text = models.TextField()
    overtakes = models.BooleanField(default=False)  # it may have put planned days out of date
    # Set if the change concerns only this advertiser's requests or rules.
    advertiser = models.ForeignKey(Advertiser, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.text


class WorkerQuerySet(models.QuerySet["Worker"]):
    def alive(self) -> "WorkerQuerySet":
        return self.filter(seen_at__gt=timezone.now() - SILENCE)


class Worker(models.Model):
    """A worker process that reports in."""

    name = models.CharField(max_length=300, primary_key=True)
    seen_at = models.DateTimeField()

    objects = WorkerQuerySet.as_manager()

    def __str__(self) -> str:
        return self.name
