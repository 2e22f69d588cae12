"""Time in which a channel carries no advertising."""

from collections.abc import Iterable
from datetime import date, datetime

from django.db import models
from django.db.models import F, Q

from allocation.intervals import Interval, merge
from scheduler.clock import BroadcastDay
from scheduler.habits import moment, rough
from scheduler.models.channels import Channel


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
