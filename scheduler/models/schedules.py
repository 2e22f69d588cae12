"""Numbered versions of a channel's day. Times are seconds from the start of that day."""

import uuid
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypedDict, TypeVar

from django.db import models
from django.db.models import Exists, F, OuterRef, Prefetch, Q
from django.urls import reverse
from django.utils import timezone

from allocation.intervals import Interval, span_at
from scheduler.clock import BroadcastDay, Clock
from scheduler.display_style import dated
from scheduler.models.advertisements import Advertisement
from scheduler.models.carts import LONGEST_CART
from scheduler.models.channels import Channel
from scheduler.models.ledger import Debt
from scheduler.models.people import Advertiser, OfLine, User
from scheduler.models.requests import Request

if TYPE_CHECKING:
    from scheduler.models.plays import Play

    Value = TypeVar("Value")
    Stored = models.JSONField[Value, Value]


class Method(models.TextChoices):
    BEST = "best", "Fairest overall"
    ENVY_FREE = "envy-free", "No envy"
    MOVING_KNIFE = "moving-knife", "Guaranteed minimum only"
    CUT_AND_CHOOSE = "cut-and-choose", "Split between two"


class Effort(models.TextChoices):
    QUICK = "quick", "Quick"
    NORMAL = "normal", "Normal"
    THOROUGH = "thorough", "Thorough"


class Status(models.TextChoices):
    QUEUED = "queued", "Waiting"
    RUNNING = "running", "Planning"
    DRAFT = "draft", "Draft"
    APPROVED = "approved", "Approved"
    SUPERSEDED = "superseded", "Replaced"
    FAILED = "failed", "Failed"
    DISCARDED = "discarded", "Discarded"


class Approval(models.TextChoices):
    BY_HAND = "by hand"
    AUTOMATIC = "automatic"
    LAST_CALL = "last call"  # it needed judgement, but its day was about to begin


UNDER_WAY = (Status.QUEUED, Status.RUNNING)
UNDECIDED = (*UNDER_WAY, Status.DRAFT)
LARGE = ("problem", "uncut", "audit", "undo_steps")

SLOT_ROW = ("advertiser_id", "campaign", "start", "end", "line")
"""The columns that a slot or a pin has in common with the same slot in another version."""
SlotRow = tuple[int, str, int, int, int]


Entry = dict[str, Any]
"""An advertiser in a stored problem."""


class Findings(TypedDict):
    """The engine's audit of a version, and how near to the fairest that is."""

    measures: dict[str, Any]
    advertisers: dict[str, dict[str, Any]]
    ceiling: float
    score: float
    note: str


class UndoStep(TypedDict):
    removed: list[SlotRow]
    added: list[SlotRow]
    words: str


class ScheduleQuerySet(models.QuerySet["Schedule"]):
    def having(self, statuses: Iterable[Status]) -> "ScheduleQuerySet":
        return self.filter(status__in=statuses)

    def approved(self) -> "ScheduleQuerySet":
        return self.filter(status=Status.APPROVED)

    def ready(self) -> "ScheduleQuerySet":
        """Queued runs whose turn it is. Days planned in one go run in order, each seeing the last."""
        earlier = Schedule.objects.having(UNDER_WAY).filter(
            batch=OuterRef("batch"), date__lt=OuterRef("date")
        )
        return self.filter(~Exists(earlier), status=Status.QUEUED)

    def for_lists(self) -> "ScheduleQuerySet":
        """Without the large columns, for lists."""
        return self.defer(*LARGE)


class Schedule(models.Model):
    channel = models.ForeignKey(Channel, models.PROTECT, related_name="schedules")
    date = models.DateField()
    version = models.PositiveIntegerField()
    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED)
    created_at = models.DateTimeField(default=timezone.now)
    created_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    approved_at = models.DateTimeField(null=True)
    approved_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    approval = models.CharField(max_length=10, choices=Approval, default=Approval.BY_HAND)

    # Enough to explain the schedule and to run it again, whatever becomes of the channel.
    time_zone = models.CharField(max_length=64)
    day_start = models.TimeField()
    timing = models.JSONField(null=True)  # how the time-zone rules had the day; see `scheduler.clock_times`
    method = models.CharField(max_length=20, choices=Method, default=Method.BEST)
    effort = models.CharField(max_length=10, choices=Effort, default=Effort.NORMAL)
    seed = models.PositiveIntegerField(default=0)
    problem = models.JSONField(default=dict)  # as `allocation.Problem` writes it
    uncut: "Stored[list[Entry]]" = models.JSONField(default=list)  # as asked, the entries that it cuts down
    audit: "Stored[Findings]" = models.JSONField(default=dict)  # empty until it is planned
    fingerprint = models.CharField(max_length=64, blank=True)  # see `station.day_fingerprint`
    tried_with = models.CharField(max_length=64, blank=True)  # see `planning.needs`
    edits = models.PositiveIntegerField(default=0)  # counts changes by hand, and copying or undoing as one
    undone = models.PositiveIntegerField(default=0)
    undo_steps: "Stored[list[UndoStep]]" = models.JSONField(default=list)  # of the latest changes by hand
    copy_of = models.PositiveIntegerField(null=True)  # the version whose slots it began with
    note = models.TextField(blank=True)  # why it failed or was discarded

    # The row is also the job. `attempts` names the claim that a worker holds.
    batch = models.UUIDField(default=uuid.uuid4)
    attempts = models.PositiveSmallIntegerField(default=0)
    progress = models.PositiveSmallIntegerField(default=0)  # per cent
    heartbeat_at = models.DateTimeField(default=timezone.now)

    objects = ScheduleQuerySet.as_manager()

    class Meta:
        ordering = ["date", "-version"]
        indexes = [models.Index(fields=["status", "date"])]
        constraints = [
            models.UniqueConstraint(name="one_schedule_per_version", fields=["channel", "date", "version"]),
            models.UniqueConstraint(
                name="one_approved_schedule_per_day",
                fields=["channel", "date"],
                condition=Q(status=Status.APPROVED),
            ),
        ]

    def __str__(self) -> str:
        return f"{dated(self.date)} version {self.version}"

    def get_absolute_url(self) -> str:
        return reverse("schedule", args=[self.pk])

    @cached_property
    def day(self) -> BroadcastDay:
        return Clock(self.time_zone, self.day_start).day(self.date)

    @property
    def under_way(self) -> bool:
        return self.status in UNDER_WAY

    @property
    def entries(self) -> list[Entry]:
        return list(self.problem["advertisers"])

    @property
    def asked(self) -> list[Entry]:
        """Its entries as they were asked, and not cut down to this day's part of a number."""
        return list({entry["name"]: entry for entry in (*self.entries, *self.uncut)}.values())

    @property
    def has_breaks(self) -> bool:
        return "breaks" in self.problem

    @cached_property
    def breaks(self) -> list[Interval]:
        return sorted((start, end) for start, end in self.problem.get("breaks", []))

    @property
    def offered(self) -> list[Interval]:
        return self.breaks if self.has_breaks else [(0, self.problem["length"])]

    def break_at(self, second: int) -> int:
        """The start of the break that holds a slot's start. Outside breaks, a slot is a break of its own."""
        where = span_at(self.breaks, second)
        return where[0] if where else second

    def by_break(self, slots: Iterable["Slot"]) -> dict[int, list["Slot"]]:
        """In order of their starts, empty breaks included."""
        breaks: dict[int, list[Slot]] = {start: [] for start, _ in self.breaks}
        for slot in slots:
            breaks.setdefault(self.break_at(slot.start), []).append(slot)
        return dict(sorted(breaks.items()))

    @property
    def changes_by_hand(self) -> int:
        """How often a person has moved, added or removed a slot in this version, and not undone it."""
        copying = 1 if self.copy_of else 0
        made = self.edits - copying - self.undone  # `edits` also counts making the copy, and each undoing
        return made - self.undone


MISSES_PROMISE = Q(is_cut=True) | Q(promised=True, airtime__lt=F("due") * F("min_length"))


class Share(OfLine):
    """How one line of an advertiser's campaign fared in a schedule, whether or not it got a slot."""

    schedule = models.ForeignKey(Schedule, models.CASCADE, related_name="shares")
    advertiser = models.ForeignKey(Advertiser, models.PROTECT, related_name="shares")
    name = models.CharField(max_length=200)  # as it stands in the schedule's problem and audit
    usable = models.PositiveIntegerField()
    minimum = models.PositiveIntegerField()
    airtime = models.PositiveIntegerField()
    shortfall = models.FloatField(default=0)  # seconds below its due; negative if above
    balance = models.FloatField(null=True)  # seconds behind as the day began; null if the day kept none
    is_waiting = models.BooleanField(default=False)  # it has no airtime because it is another's turn
    reason = models.TextField(blank=True)
    min_length = models.PositiveIntegerField(default=0)  # 0 if only slots that had aired remain
    whole_spots = models.BooleanField(default=False)
    fair_share = models.FloatField(null=True)
    due = models.PositiveIntegerField(null=True)  # of a number of spots, this day's part
    promised = models.BooleanField(default=False)
    request = models.ForeignKey(Request, models.PROTECT, null=True, related_name="+")
    is_cut = models.BooleanField(default=False)  # the week cannot hold its promise
    filler = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                name="one_share_a_line", fields=["schedule", "advertiser", "campaign", "line"]
            )
        ]

    def __str__(self) -> str:
        return f"{self.name}: {self.airtime} s"

    @property
    def spot(self) -> int:
        """The length of its spots, or 0 if it takes slots of any length."""
        return self.min_length if self.whole_spots else 0

    @property
    def guaranteed(self) -> int:
        """Part of a slot cannot be given, so a minimum of 14 s means one advertisement of 30 s."""
        if self.spot:
            return -(-self.minimum // self.spot) * self.spot
        return self.minimum and max(self.minimum, self.min_length)

    @property
    def is_left_out(self) -> bool:
        """One that waits its turn is not, nor is filler, nor an order whose spots fall on other days."""
        return not (self.airtime or self.is_waiting or self.filler) and self.due != 0

    @property
    def is_short(self) -> bool:
        return self.is_left_out or self.airtime < self.minimum or self.misses_promise

    @property
    def lacks_spots(self) -> bool:
        return self.airtime < (self.due or 0) * self.spot

    @property
    def misses_promise(self) -> bool:
        return self.is_cut or (self.promised and self.lacks_spots)


class SlotQuerySet(models.QuerySet["Slot"]):
    def whole(self) -> "SlotQuerySet":
        """With its advertiser, its advertisement and its outcome."""
        advertisements = Prefetch("advertisement", Advertisement.objects.whole())
        return self.select_related("play").prefetch_related("advertiser", advertisements, "play__instead")


class Slot(OfLine):
    schedule = models.ForeignKey(Schedule, models.CASCADE, related_name="slots", db_index=False)
    advertiser = models.ForeignKey(Advertiser, models.PROTECT, related_name="slots", db_index=False)
    start = models.PositiveIntegerField()
    end = models.PositiveIntegerField()
    request = models.ForeignKey(Request, models.PROTECT, null=True, related_name="+", db_index=False)
    makes_good = models.ForeignKey(Debt, models.PROTECT, null=True, related_name="+", db_index=False)

    # Set once it is approved. See `advertising.rotation`.
    advertisement = models.ForeignKey(
        Advertisement, models.PROTECT, null=True, related_name="+", db_index=False
    )
    rotation = models.PositiveBigIntegerField(null=True)  # names the advertisements that take turns in it
    # Its advertiser's cart when it aired, if that has changed since.
    cart = models.CharField(max_length=LONGEST_CART, null=True)  # noqa: DJ001

    objects = SlotQuerySet.as_manager()

    class Meta:
        ordering = ["start"]
        indexes = [
            models.Index(fields=["advertiser", "schedule"]),
            models.Index(name="make_goods", fields=["makes_good"], condition=Q(makes_good__isnull=False)),
        ]
        constraints = [
            models.CheckConstraint(name="slot_is_not_empty", condition=Q(end__gt=F("start"))),
            models.UniqueConstraint(name="one_slot_per_start", fields=["schedule", "start"]),
        ]

    def __str__(self) -> str:
        return f"{self.start} to {self.end}"

    @property
    def length(self) -> int:
        return self.end - self.start

    @property
    def row(self) -> SlotRow:
        return self.advertiser_id, self.campaign, self.start, self.end, self.line

    @property
    def has_begun(self) -> bool:
        return self.start <= self.schedule.day.seconds_gone()

    @property
    def cart_to_play(self) -> str:
        return (self.advertisement and self.advertisement.cart) or self.cart or self.advertiser.cart

    @property
    def known_play(self) -> "Play | None":
        return getattr(self, "play", None)

    @property
    def outcome(self) -> str:
        return self.known_play.outcome if self.known_play else "unconfirmed"

    @property
    def is_to_come(self) -> bool:
        """Pages say this of it. Exports and the API have no such outcome, and call it unconfirmed."""
        return self.outcome == "unconfirmed" and not self.has_begun

    @property
    def seconds_heard(self) -> int:
        """Its length, unless it is known to have been cut short at another."""
        played = self.known_play.seconds if self.known_play and self.outcome == "cut short" else None
        return self.length if played is None else played

    @property
    def heard(self) -> Advertisement | None:
        return (self.known_play and self.known_play.instead) or self.advertisement


class Pin(OfLine):
    """A slot that every new version of a day has to keep."""

    channel = models.ForeignKey(Channel, models.CASCADE, related_name="pins")
    date = models.DateField()
    advertiser = models.ForeignKey(Advertiser, models.CASCADE, related_name="pins")
    start = models.PositiveIntegerField()
    end = models.PositiveIntegerField()

    class Meta:
        ordering = ["start"]
        constraints = [
            models.UniqueConstraint(
                name="pinned_once", fields=["channel", "date", "advertiser", "start", "end"]
            )
        ]

    def __str__(self) -> str:
        return f"{self.start} to {self.end} on {dated(self.date)}"
