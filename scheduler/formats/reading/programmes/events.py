"""One VEVENT, with its times resolved. Faults are raised as `ValueError`."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Any

from icalendar import Component, vRecur

from scheduler.clock import ONE_DAY, Moment
from scheduler.formats.reading.programmes.guide import Airing, read_title
from scheduler.formats.reading.programmes.zones import Zones

_NEEDED = {"DTSTART", "DTEND", "DURATION", "RRULE", "RDATE", "EXDATE", "RECURRENCE-ID"}


def title_of(component: Component) -> str:
    return read_title(str(next(iter(_all(component, "SUMMARY")), "")))


def _all(component: Component, name: str) -> list[Any]:
    found = component.get(name, [])
    return found if isinstance(found, list) else [found]


class Event:
    def __init__(self, component: Component, zones: Zones) -> None:
        for name, _ in component.errors:
            if name is None or name in _NEEDED:
                raise ValueError(f"{f'Its {name}' if name else 'One of its lines'} cannot be read.")
        if "EXRULE" in component:
            raise ValueError("It uses EXRULE, which iCalendar has withdrawn. List the dates in EXDATE.")
        self.component, self.zones = component, zones
        self.title = title_of(component)
        self.cancelled = str(component.get("STATUS", "")).strip().upper() == "CANCELLED"
        self.sequence = int(sequence) if (sequence := str(component.get("SEQUENCE"))).isdecimal() else 0
        self.rules: list[vRecur] = _all(component, "RRULE")
        self.replaces = self._moment("RECURRENCE-ID")
        self.replaces_later_ones = any(
            value.params.get("RANGE") == "THISANDFUTURE" for value in _all(component, "RECURRENCE-ID")
        )
        if not (start := self._moment("DTSTART") or self.replaces):
            raise ValueError("It has no start.")
        self.start, self.end = start, self._moment("DTEND")
        all_day = any(not isinstance(value.dt, datetime) for value in _all(component, "DTSTART"))
        self.length = next((value.dt for value in _all(component, "DURATION")), timedelta())
        if not isinstance(self.length, timedelta):
            raise ValueError("Its DURATION cannot be read.")
        if self.length < timedelta() or (self.end and self.end.instant < start.instant):
            raise ValueError("It ends before it starts.")
        if all_day and not self.length and self.end in (None, start):
            self.end = start.later(ONE_DAY)

    def airing(self, start: Moment) -> Airing:
        """This event, held at some start."""
        if self.end is None:
            end = start.after(self.length)
        elif self.end.zone == self.start.zone:
            end = start.later(self.end.reading - self.start.reading).instant
        else:
            end = start.instant + (self.end.instant - self.start.instant)
        return Airing(start.instant, end, self.title)

    def last_reading(self, rule: vRecur, horizon: date) -> datetime:
        """The latest that a rule can repeat: its UNTIL, or else the horizon."""
        last = datetime.combine(horizon, time.max)
        until = rule.get("UNTIL", [last])[0]
        if not isinstance(until, date):
            raise ValueError("Its UNTIL is not a date.")
        if not isinstance(until, datetime):
            until = datetime.combine(until, time.max)
        if until.tzinfo and until.year <= horizon.year:
            until = self.zones.moment(until, None).on_clock_of(self.start)
        return min(last, until.replace(tzinfo=None))

    def extra_airings(self) -> Iterator[Airing]:
        for value, zone in self._listed("RDATE"):
            if isinstance(value, tuple):
                start, end = self.zones.moment(value[0], zone), value[1]
                ends_at = (
                    start.after(end) if isinstance(end, timedelta) else self.zones.moment(end, zone).instant
                )
                yield Airing(start.instant, ends_at, self.title)
            else:
                yield self.airing(self._occurrence(value, zone))

    def exceptions(self) -> list[Moment]:
        return [self._occurrence(value, zone) for value, zone in self._listed("EXDATE")]

    def occurrence_replaced_by(self, change: "Event") -> Moment:
        value = _all(change.component, "RECURRENCE-ID")[0]
        return self._occurrence(value.dt, value.params.get("TZID"))

    def _occurrence(self, value: object, zone: str | None) -> Moment:
        """One of this event's starts, which takes from the first whatever time or zone it leaves out."""
        if isinstance(value, date) and not isinstance(value, datetime):
            return Moment(datetime.combine(value, self.start.reading.time()), self.start.zone)
        if isinstance(value, datetime) and not value.tzinfo and not zone:
            return Moment(value, self.start.zone)
        return self.zones.moment(value, zone)

    def _moment(self, name: str) -> Moment | None:
        values = _all(self.component, name)
        return self.zones.moment(values[0].dt, values[0].params.get("TZID")) if values else None

    def _listed(self, name: str) -> list[tuple[object, str | None]]:
        lines = _all(self.component, name)
        return [(value.dt, line.params.get("TZID")) for line in lines for value in line.dts]
