from datetime import date

from django.db import models
from django.db.models import Q

from scheduler.habits import DATE_FORMATS, Habits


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
        return Habits(station.name, station.twelve_hour, station.date_format)
