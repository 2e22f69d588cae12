"""Channels and their time: what they offer, what is blocked out, and their programmes."""

import datetime as dt
from collections.abc import Iterable
from datetime import date, datetime
from difflib import get_close_matches

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from allocation.intervals import Interval, merge
from scheduler.clock import DAY, BroadcastDay, Clock, zone_names
from scheduler.display_style import moment, rough
from scheduler.errors import Refused
from scheduler.models import weekdays
from scheduler.models.people import LONGEST_SEPARATION
from scheduler.models.tokens import new_token


def validate_time_zone(name: str) -> None:
    if name not in zone_names():
        city = name.rpartition("/")[2].replace(" ", "_").lower()
        alike = [zone for zone in zone_names() if zone.rpartition("/")[2].lower() == city]
        example = (alike or get_close_matches(name, zone_names()) or ["Europe/Paris"])[0]
        raise ValidationError(f"“{name}” is not a time zone. Try a name like {example}.")


validate_playlist_name = RegexValidator(
    r"\A(?![. ])(?:%[YymdHMSan]|[A-Za-z0-9_. -])+\Z",
    "Use only letters, digits, spaces, hyphens, dots, underscores and %%Y %%y %%m %%d %%H %%M %%S %%a %%n.",
)
validate_log_name = RegexValidator(
    r"\A(?![. ])(?:%[Yymda]|[A-Za-z0-9_. -])+(?<![. ])\Z",
    "Use only letters, digits, spaces, hyphens, dots, underscores and %%Y %%y %%m %%d %%a, "
    "with no dot at either end.",
)
LOG_ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-8-sig": "UTF-8 with a byte-order mark",
    "cp1252": "Windows, Western (ANSI)",
    "cp1250": "Windows, Central European",
    "cp1251": "Windows, Cyrillic",
    "ascii": "ASCII, without accents",
}
_ONE_LINE = RegexValidator(r"\A(?!#)[^\x00-\x1f\x7f-\x9f\u2028\u2029]*\Z", "Write one folder's path.")


def only_playlists() -> list[str]:
    return ["playlists"]


class Channel(models.Model):
    name = models.CharField(max_length=100)
    slug = models.SlugField(
        "short name", unique=True, error_messages={"unique": "Another channel has this short name."}
    )
    time_zone = models.CharField(max_length=64, validators=[validate_time_zone])
    day_start = models.TimeField("broadcast day starts at", default=dt.time(6))
    hourly_limit = models.PositiveSmallIntegerField(
        "most minutes of advertising per hour",
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(60)],
    )
    separation = models.PositiveSmallIntegerField(
        "minutes between one advertiser's spots",
        null=True,
        blank=True,
        validators=[MaxValueValidator(LONGEST_SEPARATION)],
    )
    spot_lengths = models.JSONField(default=list, blank=True)  # in seconds; without any, it sells all
    closing_time = models.TimeField(null=True, blank=True)
    closing_days = models.PositiveSmallIntegerField(
        "days ahead", default=1, validators=[MinValueValidator(1), MaxValueValidator(28)]
    )
    plan_ahead = models.PositiveSmallIntegerField(
        "days to keep planned",
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(62)],
    )
    auto_approve = models.BooleanField("approve automatically", default=False)
    told_of = models.DateField(null=True, editable=False)  # the last day that went on air unreviewed
    open_from = models.DateField(null=True, editable=False)  # earlier days were planned when they closed
    reminded_of = models.DateField(null=True, editable=False)  # the last day that operators were e-mailed of
    booked_until = models.DateField(null=True, editable=False)  # what earlier days ordered is in the ledger
    feed_token = models.CharField(max_length=64, unique=True, default=new_token, editable=False)
    studio_token = models.CharField(max_length=64, unique=True, null=True, editable=False)  # noqa: DJ001
    playlist_name = models.CharField(
        "name of a break's playlist",
        max_length=100,
        default="%Y-%m-%d_%H-%M",
        validators=[validate_playlist_name],
    )
    audio_folder = models.CharField(
        "folder of the audio on the playout computer", max_length=200, blank=True, validators=[_ONE_LINE]
    )
    playout_formats = models.JSONField(default=only_playlists, blank=True)  # what the playout folder holds
    log_line = models.CharField("line for each spot", max_length=300, default="{time} {cart:8} {title}")
    log_name = models.CharField(
        "name of a date's log", max_length=100, default="%Y-%m-%d.log", validators=[validate_log_name]
    )
    log_encoding = models.CharField("encoding", max_length=20, choices=LOG_ENCODINGS, default="utf-8")
    archived = models.BooleanField(default=False)
    sells_whole_day = models.BooleanField(default=True, editable=False)  # until it gets a break

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("channel", args=[self.slug])

    @property
    def clock(self) -> Clock:
        return Clock(self.time_zone, self.day_start)

    @property
    def feed_path(self) -> str:
        return reverse("channel-feed", args=[self.feed_token])

    def offers_nothing(self) -> bool:
        return not self.sells_whole_day and not self.breaks.exists()

    def first_open_day(self) -> dt.date | None:
        """The earliest day for which requests have not closed, if the channel has a closing time."""
        if self.closing_time is None:
            return None
        return self.clock.date_last_reading(self.closing_time) + dt.timedelta(days=self.closing_days + 1)

    def refuse_if_archived(self) -> None:
        if self.archived:
            raise Refused(
                f"{self} is archived and takes no changes. An operator can bring it back on its Settings tab."
            )

    def lock(self) -> "Channel":
        """Hold the channel until the transaction ends, and return it as it now stands.

        Whatever changes a channel's breaks, requests or schedules takes this lock first, so that
        an approval cannot race an edit.
        """
        return Channel.objects.select_for_update(no_key=True).get(pk=self.pk)


class Break(models.Model):
    """Time on offer, either every week or on one date."""

    channel = models.ForeignKey(Channel, models.CASCADE, related_name="breaks")
    days = models.PositiveSmallIntegerField(null=True, blank=True)
    date = models.DateField(null=True, blank=True)
    start = models.TimeField()
    length = models.PositiveIntegerField()

    class Meta:
        ordering = ["date", "start", "days"]
        constraints = [
            models.CheckConstraint(
                name="break_is_weekly_or_dated",
                condition=Q(date__isnull=True, days__isnull=False, days__range=(1, weekdays.EVERY_DAY))
                | Q(date__isnull=False, days__isnull=True),
            ),
            models.CheckConstraint(name="break_fits_a_day", condition=Q(length__range=(1, DAY))),
            models.UniqueConstraint(name="one_weekly_break", fields=["channel", "days", "start"]),
            models.UniqueConstraint(name="one_dated_break", fields=["channel", "date", "start"]),
        ]

    def __str__(self) -> str:
        return f"{self.length} s at {self.start}"

    def starts_in(self, day: BroadcastDay) -> list[int]:
        return [
            second
            for on in day.calendar_dates
            if on == self.date or weekdays.includes(self.days or 0, on)
            for second in day.occurrences(on, self.start)
        ]


class Programme(models.Model):
    """One airing between two instants, or a weekly one that follows the clock rule as a window does."""

    channel = models.ForeignKey(Channel, models.CASCADE, related_name="programmes")
    title = models.CharField(max_length=200)
    starts_at = models.DateTimeField(null=True)
    ends_at = models.DateTimeField(null=True)
    days = models.PositiveSmallIntegerField(null=True)
    start = models.TimeField(null=True)
    end = models.TimeField(null=True)

    class Meta:
        ordering = ["starts_at", "days", "start", "pk"]
        indexes = [models.Index(fields=["channel", "ends_at"])]
        constraints = [
            models.CheckConstraint(
                name="programme_is_dated_or_weekly",
                condition=Q(
                    days=None, starts_at__isnull=False, ends_at__isnull=False, ends_at__gt=F("starts_at")
                )
                | Q(starts_at=None, days__isnull=False, start__isnull=False, end__isnull=False),
            )
        ]

    def __str__(self) -> str:
        return self.title


class BlockQuerySet(models.QuerySet["Block"]):
    def touching(self, first: date, last: date) -> "BlockQuerySet":
        return self.filter(first_day__lte=last, last_day__gte=first)


class Block(models.Model):
    """Its ends are readings of the channel's clock, so it follows a corrected time zone as breaks do."""

    channel = models.ForeignKey(Channel, models.CASCADE, related_name="blocks")
    first_day = models.DateField()
    start = models.TimeField()
    last_day = models.DateField()
    end = models.TimeField()
    reason = models.CharField(max_length=200, blank=True)

    objects = BlockQuerySet.as_manager()

    class Meta:
        ordering = ["first_day", "start", "pk"]
        constraints = [
            models.CheckConstraint(
                name="block_is_not_empty",
                condition=Q(last_day__gt=F("first_day")) | Q(last_day=F("first_day"), end__gt=F("start")),
            ),
            models.UniqueConstraint(
                name="blocked_once", fields=["channel", "first_day", "start", "last_day", "end"]
            ),
        ]

    def __str__(self) -> str:
        until = rough(self.closes) if self.last_day == self.first_day else moment(self.closes)
        return f"{moment(self.opens)} to {until}" + (f" ({self.reason})" if self.reason else "")

    @classmethod
    def between(cls, channel: Channel, opens: datetime, closes: datetime, reason: str = "") -> "Block":
        return cls(
            channel=channel,
            first_day=opens.date(),
            start=opens.time(),
            last_day=closes.date(),
            end=closes.time(),
            reason=reason,
        )

    @property
    def opens(self) -> datetime:
        return datetime.combine(self.first_day, self.start)

    @property
    def closes(self) -> datetime:
        return datetime.combine(self.last_day, self.end)

    def parts_in(self, day: BroadcastDay) -> list[Interval]:
        return day.between(self.opens, self.closes)


def blocked_in(day: BroadcastDay, blocks: Iterable[Block]) -> list[Interval]:
    return merge([part for block in blocks for part in block.parts_in(day)])
