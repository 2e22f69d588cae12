"""Time zones that work, but are seldom what a station means."""

from datetime import datetime
from functools import cache
from importlib.resources import files
from zoneinfo import ZoneInfo

from django.utils import timezone

from scheduler.clock import HOUR

_AREAS = [
    "Africa",
    "America",
    "Antarctica",
    "Arctic",
    "Asia",
    "Atlantic",
    "Australia",
    "Europe",
    "Indian",
    "Pacific",
]
_CITIES = {  # by their hours ahead of UTC in winter
    -11: "Pacific/Pago_Pago",
    -10: "Pacific/Honolulu",
    -9: "America/Anchorage",
    -8: "America/Los_Angeles",
    -7: "America/Denver or America/Phoenix",
    -6: "America/Chicago or America/Mexico_City",
    -5: "America/New_York or America/Panama",
    -4: "America/Halifax or America/Puerto_Rico",
    -3: "America/Sao_Paulo",
    -2: "America/Noronha",
    -1: "Atlantic/Azores",
    0: "Europe/London or Africa/Accra",
    1: "Europe/Paris or Africa/Lagos",
    2: "Europe/Athens or Africa/Johannesburg",
    3: "Africa/Nairobi",
    4: "Asia/Dubai",
    5: "Asia/Karachi",
    6: "Asia/Dhaka",
    7: "Asia/Bangkok",
    8: "Asia/Singapore",
    9: "Asia/Tokyo",
    10: "Australia/Sydney or Australia/Brisbane",
    11: "Pacific/Noumea",
    12: "Pacific/Auckland",
    13: "Pacific/Tongatapu",
    14: "Pacific/Kiritimati",
}


def is_recommended(zone: str) -> bool:
    return zone in ("UTC", "Etc/UTC") or zone.partition("/")[0] in _AREAS


def zone_advice(zone: str) -> str:
    """A warning that suggests a city's zone in place of a fixed offset or an old name; else nothing."""
    if is_recommended(zone):
        return ""
    year, target = timezone.now().year, _links().get(zone, "")
    offsets = {ZoneInfo(zone).utcoffset(datetime(year, month, 1)) for month in (1, 7)}
    # The database makes EST another name for Panama, which is not what people who write it mean.
    if target and is_recommended(target) and zone not in ("EST", "MST", "HST"):
        return f"“{zone}” is an old name for the time zone {target}. Use that name instead."
    hours = int(min(offset.total_seconds() for offset in offsets if offset is not None) // HOUR)
    fault = "is an old name" if len(offsets) > 1 else f"stays at UTC{hours:+} all year, with no summer time"
    example = f", such as {_CITIES[hours]}" if hours in _CITIES else ""
    return f"“{zone}” {fault}. To follow the local clocks, use your city's time zone{example}."


@cache
def _links() -> dict[str, str]:
    """Each other name for a zone, and the zone."""
    lines = files("tzdata.zoneinfo").joinpath("tzdata.zi").read_text("utf-8").splitlines()
    return {name: zone for _, zone, name in (line.split() for line in lines if line.startswith("L "))}
