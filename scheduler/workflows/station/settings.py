"""The station's name, habits and dayparts."""

from collections.abc import Sequence

from django.db import transaction

from scheduler.models import Daypart, Station
from scheduler.workflows import change_log

_LABELS = {
    "name": "name",
    "twelve_hour": "clock",
    "date_format": "dates",
    "reminder_time": "time of the reminder",
    "currency": "currency",
    "accepts_requests": "requests wait to be accepted",
}


@transaction.atomic
def save_station(station: Station) -> None:
    """Calendar events that are already published keep their titles."""
    before, _ = Station.objects.get_or_create()
    Station.objects.update(**{name: getattr(station, name) for name in _LABELS})
    change_log.note_settings("the station", before, station, _LABELS)


def left_out(dayparts: Sequence[Daypart]) -> list[Daypart]:
    """The stored dayparts of which these keep neither the name nor the times."""
    names = {part.name for part in dayparts}
    times = {(part.days, part.start, part.end) for part in dayparts}
    return [
        part
        for part in Daypart.objects.all()
        if part.name not in names and (part.days, part.start, part.end) not in times
    ]


@transaction.atomic
def replace_dayparts(dayparts: Sequence[Daypart]) -> None:
    """Requests hold their own copies of a daypart's times, so none of them changes."""
    Daypart.objects.all().delete()
    Daypart.objects.bulk_create(dayparts)
    change_log.note(f"Set the dayparts: {', '.join(map(str, dayparts)) or 'none'}.")
