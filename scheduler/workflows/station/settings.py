"""The station's name and habits."""

from django.db import transaction

from scheduler.models import Station
from scheduler.workflows import change_log

_LABELS = {
    "name": "name",
    "twelve_hour": "12-hour clock",
    "date_format": "order of dates",
    "reminder_time": "time of the reminder",
}


@transaction.atomic
def save_station(station: Station) -> None:
    """Calendar events that are already published keep their titles."""
    before, _ = Station.objects.get_or_create()
    Station.objects.update(**{name: getattr(station, name) for name in _LABELS})
    change_log.note_settings("the station", before, station, _LABELS)
