from django.db import models

from allocation.intervals import Interval, merge
from scheduler.clock import BroadcastDay
from scheduler.models import weekdays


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
