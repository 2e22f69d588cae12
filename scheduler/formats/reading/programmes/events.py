"""One VEVENT, with its times resolved. Faults are raised as `ValueError`."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Any

from icalendar import Component, vRecur

from scheduler.clock import EARLIEST, ONE_DAY, Moment
from scheduler.formats.reading.programmes.guide import Airing
from scheduler.formats.reading.programmes.parts import Part
from scheduler.formats.reading.programmes.zones import Zones


def _all(component: Component, name: str) -> list[Any]:
    found = component.get(name, [])
    return found if isinstance(found, list) else [found]


class Event:
    def __init__(self, part: Part, zones: Zones) -> None:
        if part.fault:
            raise ValueError(part.fault)
        component = part.parsed()
        for name, _ in component.errors:
            raise ValueError(f"{f'Its {name}' if name else 'One of its lines'} cannot be read.")
        if "EXRULE" in component:
            raise ValueError("It uses EXRULE, which iCalendar has withdrawn. List the dates in EXDATE.")
        self.component, self.zones = component, zones
        self.title, self.sequence = part.title, part.sequence
        self.cancelled = part.value("STATUS").upper() == "CANCELLED"
        self.rules: list[vRecur] = _all(component, "RRULE")
        self.replaces = self._moment("RECURRENCE-ID")
        reach = {str(value.params.get("RANGE")).upper() for value in _all(component, "RECURRENCE-ID")}
        if "THISANDPRIOR" in reach:
            raise ValueError("It uses RANGE=THISANDPRIOR, which iCalendar has withdrawn.")
        self.replaces_later_ones = "THISANDFUTURE" in reach
        if not (start := self._moment("DTSTART") or self.replaces):
            raise ValueError("It has no start.")
        self.start, self.end = start, self._moment("DTEND")
        self.all_day = any(not isinstance(value.dt, datetime) for value in _all(component, "DTSTART"))
        self.length = next((value.dt for value in _all(component, "DURATION")), timedelta())
        if not isinstance(self.length, timedelta):
            raise ValueError("Its DURATION cannot be read.")
        if self.length < timedelta() or (self.end and self.end.instant < start.instant):
            raise ValueError("It ends before it starts.")
        if self.all_day and not self.length and self.end in (None, start):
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
        names_a_day = self.all_day and until.time() in (time(), time(23, 59, 59))
        if until.tzinfo and EARLIEST.year <= until.year <= horizon.year and not names_a_day:
            until = self.zones.moment(until, None).on_clock_of(self.start)
        return min(last, until.replace(tzinfo=None))

    def extra_airings(self) -> Iterator[tuple[Airing, Moment]]:
        for value, zone in self._listed("RDATE"):
            if isinstance(value, tuple):
                start, end = self.zones.moment(value[0], zone), value[1]
                ends_at = (
                    start.after(end) if isinstance(end, timedelta) else self.zones.moment(end, zone).instant
                )
                yield Airing(start.instant, ends_at, self.title), start
            else:
                start = self._occurrence(value, zone)
                yield self.airing(start), start

    def exceptions(self) -> list[Moment]:
        return [self._named(value, zone) for value, zone in self._listed("EXDATE")]

    def occurrence_replaced_by(self, change: "Event") -> Moment:
        value = _all(change.component, "RECURRENCE-ID")[0]
        return self._named(value.dt, value.params.get("TZID"))

    def _named(self, value: object, zone: str | None) -> Moment:
        """The occurrence that an exception or a change means. Outlook names a day by some zone's midnight."""
        if not self.all_day or not isinstance(value, datetime):
            return self._occurrence(value, zone)
        if value.tzinfo and not zone and value.time() != time():  # that midnight, written in UTC
            here = self.zones.moment(value, None).on_clock_of(self.start)
            value = here if here.time() == time() else value + timedelta(hours=11)
        return self._occurrence(value.date(), None)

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
