"""Writing iCalendar. Events are written apart from the calendar around them, so that they can be kept."""

import re
import time
from collections.abc import Iterable
from datetime import datetime, timedelta
from functools import lru_cache
from typing import TypedDict

import icalendar

_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029]")
_FOOTER = "END:VCALENDAR\r\n"
_LINE_BYTES = 74  # and the space that starts a continuation makes the 75 of RFC 5545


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
        return _escaped(self).encode()


def write_event(event: Event) -> str:
    """The same text as icalendar writes, in a tenth of the time: approval holds the write lock for this."""
    content = event["content"]
    return (
        "BEGIN:VEVENT\r\n"
        f"{_text_line('SUMMARY', content['title'])}"
        f"DTSTART:{_in_utc(content['start'])}\r\n"
        f"DTEND:{_in_utc(content['end'])}\r\n"
        f"DTSTAMP:{_in_utc(event['changed'])}\r\n"
        f"UID:{event['uid']}\r\n"
        f"SEQUENCE:{event['sequence']}\r\n"
        f"{_text_line('DESCRIPTION', content['details']) if content['details'] else ''}"
        "TRANSP:TRANSPARENT\r\n"  # airtime keeps nobody busy
        "END:VEVENT\r\n"
    )


def _in_utc(timestamp: int) -> str:
    return time.strftime("%Y%m%dT%H%M%SZ", time.gmtime(timestamp))


def _escaped(text: str) -> str:
    printable = _UNPRINTABLE.sub("", text)
    return printable.replace("\\", r"\\").replace(";", r"\;").replace(",", r"\,").replace("\n", r"\n")


def _text_line(name: str, text: str) -> str:
    """A property, folded between characters. Some calendar apps misread a fold inside an escape."""
    line, start, parts = f"{name}:{_escaped(text)}".encode(), 0, []
    while (end := start + _LINE_BYTES) < len(line):
        while line[end] & 0xC0 == 0x80:  # inside a character
            end -= 1
        if line[end - 1] in b"\\^":
            end -= 1
        parts.append(line[start:end])
        start = end
    return b"\r\n ".join([*parts, line[start:]]).decode() + "\r\n"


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
