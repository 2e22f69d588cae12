"""The clock that each time in an iCalendar file is on. Faults are raised as `ValueError`."""

from contextlib import suppress
from datetime import date, datetime, time, tzinfo
from functools import cache
from zoneinfo import ZoneInfo

from icalendar import Timezone
from icalendar.timezone.windows_to_olson import WINDOWS_TO_OLSON

from scheduler.clock import Clock, Moment, zone_names
from scheduler.errors import Refused
from scheduler.formats.reading.programmes.guide import Flaws
from scheduler.formats.reading.programmes.parts import Part
from scheduler.formats.reading.programmes.recurrence import MALFORMED, Expander


class Zones:
    """Resolves each TZID afresh: icalendar ignores an unknown one, and remembers other files' definitions."""

    def __init__(
        self, calendar: Part, clock: Clock, expander: Expander, spare: Expander, flaws: Flaws
    ) -> None:
        """`spare` pays for definitions that are only compared, so that they never get a file refused."""
        self.clock, self.expander, self.spare, self.flaws = clock, expander, spare, flaws
        self.defined = {part.value("TZID"): part for part in calendar.parts if part.name == "VTIMEZONE"}
        self.found: dict[str, tzinfo | str] = {}  # or why not

    def moment(self, value: object, name: str | None) -> Moment:
        if not isinstance(value, date):
            raise ValueError("One of its times is not a date, or a date and time.")
        if not isinstance(value, datetime):
            return self.clock.moment(datetime.combine(value, time()))
        if not name:
            return self.clock.moment(value)
        if name not in self.found:
            self.found[name] = self._find(name, value.replace(tzinfo=None))
        if isinstance(zone := self.found[name], str):
            raise ValueError(zone)
        return Moment(value.replace(tzinfo=None), zone)

    def _find(self, name: str, first_use: datetime) -> tzinfo | str:
        """A place's real rules outlast a file's copy of them, but EST means what the file says."""
        known = standard_zone(name)
        if known and "/" in known.key:
            self._compare(name, known, first_use)
            return known
        if name in self.defined:
            try:
                return self._defined_zone(name, self.expander)
            except MALFORMED as error:
                cause = error if isinstance(error, _NotYearly) else "has a definition that cannot be read"
                if not known:
                    return f"The time zone “{name}” {cause}."
                self.flaws.remark(f"The time zone “{name}” {cause}, so its usual meaning is used.")
        elif known and known.key in ("EST", "MST"):
            self.flaws.remark(f"The file does not define “{name}”, so it is read as having no summer time.")
        return known or f"The time zone “{name}” is unknown, and the file does not define it."

    def _compare(self, name: str, known: ZoneInfo, first_use: datetime) -> None:
        noon = datetime.combine(max(first_use.date(), self.clock.today()), time(12))
        with suppress(Refused, *MALFORMED):
            self.spare.check_days()
            if self._defined_zone(name, self.spare).utcoffset(noon) != known.utcoffset(noon):
                self.flaws.remark(
                    f"The file's definition of “{name}” differs from that zone's real clock, which is used "
                    "instead. Check the times."
                )

    def _defined_zone(self, name: str, expander: Expander) -> tzinfo:
        definition = self.defined[name].parsed()
        assert isinstance(definition, Timezone)
        for season in definition.subcomponents:
            for rule in season.rrules:
                first, last = season.decoded("DTSTART"), datetime(self.clock.today().year, 12, 31)
                yearly = rule.get("FREQ") == ["YEARLY"] and isinstance(first, datetime)
                changes = expander.readings(rule, first.replace(tzinfo=None), last) if yearly else []
                if not yearly or len({change.year for change in changes}) < len(changes):
                    raise _NotYearly("has a season that does not start once a year")
        zone: tzinfo = definition.to_tz(lookup_tzid=False)
        return zone


class _NotYearly(ValueError):
    pass


def standard_zone(name: str) -> ZoneInfo | None:
    """By its usual or its Windows name, perhaps after a vendor's prefix."""
    parts = WINDOWS_TO_OLSON.get(name, name).lower().rsplit("/", 3)
    endings = ("/".join(parts[start:]) for start in range(len(parts)))
    return next((ZoneInfo(_by_lower_name()[end]) for end in endings if end in _by_lower_name()), None)


@cache
def _by_lower_name() -> dict[str, str]:
    return {zone.lower(): zone for zone in zone_names()}
