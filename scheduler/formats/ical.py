"""Writing iCalendar. Events are written apart from the calendar around them, so that they can be kept."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from typing import TypedDict

import icalendar

_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029]")
_FOOTER = "END:VCALENDAR\r\n"


class Content(TypedDict):
    """What an event says. Instants are Unix timestamps."""

    start: int
    end: int
    title: str
    details: str


class Event(TypedDict):
    content: Content
    uid: str
    sequence: int
    changed: int


class _Text(icalendar.vText):
    """Text that keeps `\\N`, as in `C:\\New`, which icalendar takes for a line break."""

    def to_ical(self) -> bytes:
        parts = _UNPRINTABLE.sub("", self).split("\\")
        return b"\\\\".join(icalendar.vText(part).to_ical() for part in parts)


def write_event(event: Event) -> str:
    content = event["content"]
    component = icalendar.Event()
    component.add("UID", event["uid"])
    component.add("SEQUENCE", event["sequence"])
    component.add("DTSTAMP", datetime.fromtimestamp(event["changed"], UTC))
    component.add("DTSTART", datetime.fromtimestamp(content["start"], UTC))
    component.add("DTEND", datetime.fromtimestamp(content["end"], UTC))
    component.add("SUMMARY", _Text(content["title"]))
    if content["details"]:
        component.add("DESCRIPTION", _Text(content["details"]))
    component.add("TRANSP", "TRANSPARENT")  # airtime keeps nobody busy
    return _written(component)


def write_calendar(name: str, written_events: Iterable[str]) -> bytes:
    return (_header(name) + ("".join(written_events) or _placeholder()) + _FOOTER).encode()


@lru_cache(maxsize=4096)
def _header(name: str) -> str:
    calendar = icalendar.Calendar()
    calendar.add("VERSION", "2.0")
    calendar.add("PRODID", "-//Fairslot//Fairslot//EN")
    calendar.add("NAME", _Text(name))
    calendar.add("X-WR-CALNAME", _Text(name))
    calendar.add("REFRESH-INTERVAL", timedelta(hours=1), parameters={"VALUE": "DURATION"})
    calendar.add("X-PUBLISHED-TTL", "PT1H")
    return _written(calendar).removesuffix(_FOOTER)


def _placeholder() -> str:
    """RFC 5545 wants at least one component, even in an empty calendar."""
    standard = icalendar.TimezoneStandard()
    standard.add("DTSTART", datetime(1970, 1, 1))
    standard.add("TZOFFSETFROM", timedelta())
    standard.add("TZOFFSETTO", timedelta())
    zone = icalendar.Timezone()
    zone.add("TZID", "Etc/UTC")
    zone.add_component(standard)
    return _written(zone)


def _written(component: icalendar.Component) -> str:
    content: bytes = component.to_ical()
    return content.decode()
