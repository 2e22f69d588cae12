"""The clock that each time in an iCalendar file is on. Faults are raised as `ValueError`."""

from datetime import date, datetime, time, tzinfo
from zoneinfo import ZoneInfo

from icalendar import Component, Timezone
from icalendar.timezone.windows_to_olson import WINDOWS_TO_OLSON

from scheduler.clock import Clock, Moment, zone_names
from scheduler.formats.reading.programmes.recurrence import Expander


class Zones:
    """Resolves each TZID afresh: icalendar ignores an unknown one, and remembers other files' definitions."""

    def __init__(self, calendar: Component, clock: Clock, expander: Expander) -> None:
        self.clock, self.expander = clock, expander
        self.defined = {str(zone.get("TZID")): zone for zone in calendar.walk() if isinstance(zone, Timezone)}
        self.found: dict[str, tzinfo] = {}

    def moment(self, value: object, name: str | None) -> Moment:
        if not isinstance(value, date):
            raise ValueError(f"“{value}” is not a date or a date and time.")
        if not isinstance(value, datetime):
            return self.clock.moment(datetime.combine(value, time()))
        if not name:
            return self.clock.moment(value)
        if name not in self.found:
            self.found[name] = _standard_zone(name) or self._defined_zone(name)
        return Moment(value.replace(tzinfo=None), self.found[name])

    def _defined_zone(self, name: str) -> tzinfo:
        if name not in self.defined:
            raise ValueError(f"The time zone “{name}” is unknown, and the file does not define it.")
        for season in self.defined[name].subcomponents:
            for rule in season.rrules:
                first, last = season.decoded("DTSTART"), datetime(self.clock.today().year, 12, 31)
                yearly = rule.get("FREQ") == ["YEARLY"] and isinstance(first, datetime)
                changes = self.expander.readings(rule, first.replace(tzinfo=None), last) if yearly else []
                if not yearly or len({change.year for change in changes}) < len(changes):
                    raise ValueError(f"The time zone “{name}” has a season that does not start once a year.")
        zone: tzinfo = self.defined[name].to_tz(lookup_tzid=False)
        return zone


def _standard_zone(name: str) -> tzinfo | None:
    """By its usual or its Windows name, perhaps after a vendor's prefix."""
    parts = WINDOWS_TO_OLSON.get(name, name).lower().rsplit("/", 3)
    known = {zone.lower(): zone for zone in zone_names()}
    endings = ("/".join(parts[start:]) for start in range(len(parts)))
    return next((ZoneInfo(known[ending]) for ending in endings if ending in known), None)
