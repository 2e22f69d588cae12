"""An iCalendar file cut into events and zones, so that a flaw in one does not spoil the others."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from icalendar import Component

from scheduler.errors import Refused
from scheduler.formats.reading.programmes.guide import Flaws, quoted, read_title

_TIMING = {"DTSTART", "DTEND", "DURATION", "RRULE", "RDATE", "EXDATE", "EXRULE", "RECURRENCE-ID"}
_TEXTS = {"UID", "SUMMARY", "STATUS", "SEQUENCE", "TZID"}
_FOR_ICALENDAR = {*_TIMING, "TZID", "TZOFFSETFROM", "TZOFFSETTO"}
_NOT_EVENTS = {"VTODO": "to-do items", "VJOURNAL": "journal entries", "VFREEBUSY": "lists of busy times"}
_IN_CALENDAR = {"VEVENT", "VTIMEZONE", *_NOT_EVENTS}
_DEEPEST = 20
_LINE = re.compile(r'\s*([\w.-]+)\s*(?:;(?:[^":]++|"[^"]*+"|")*+)?:(.*)')
_PROSE = re.compile(r"[A-Z][a-z]+: ")
_END_OF_VALUE = re.compile(r"[A-Z\d=;,:/+-]+")


@dataclass
class Part:
    """A component, with only the lines that Fairslot uses."""

    name: str
    lines: list[str] = field(default_factory=list)
    texts: dict[str, str] = field(default_factory=dict)
    parts: list["Part"] = field(default_factory=list)
    fault: str = ""

    def value(self, name: str) -> str:
        return self.texts.get(name, "")

    @property
    def title(self) -> str:
        return read_title(self.value("SUMMARY"))

    @property
    def sequence(self) -> int:
        return int(self.value("SEQUENCE")[:18]) if self.value("SEQUENCE").isdecimal() else 0

    def parsed(self) -> Component:
        seasons = self.parts if self.name == "VTIMEZONE" else []
        inner = [line for part in seasons for line in (f"BEGIN:{part.name}", *part.lines, f"END:{part.name}")]
        lines = [f"BEGIN:{self.name}", *self.lines, *inner, f"END:{self.name}", ""]
        # Given a string and not bytes, icalendar may take it for the name of a file.
        return Component.from_ical("\r\n".join(lines).encode())


def calendars_in(lines: Iterable[str], flaws: Flaws) -> list[Part]:
    inside, previous = [Part("")], ""
    for line in filter(None, lines):
        match = _LINE.match(line)
        if not match or (previous == "DESCRIPTION" and _PROSE.match(line)):
            _pass_over(line, previous, inside[-1], flaws)
            continue
        name, value = match[1].upper(), match[2].strip()
        if name == "BEGIN":
            _begin(value.upper(), inside, flaws)
        elif name == "END":
            _end(value.upper(), inside, flaws)
        elif value:  # some programs write every property, even an empty one
            if name in _TEXTS:
                inside[-1].texts.setdefault(name, _unescaped(value))
            if name in _FOR_ICALENDAR:
                inside[-1].lines.append(line.strip().rstrip(",;"))
        previous = name
    if len(inside) > 1:
        raise Refused("The calendar is cut short: it does not finish with END:VCALENDAR.")
    calendars = inside[0].parts
    kinds = Counter(part.name for calendar in calendars for part in calendar.parts)
    for kind in sorted(kinds.keys() & _NOT_EVENTS):
        flaws.remark(f"Only events are read. The file's {_NOT_EVENTS[kind]} are ignored: {kinds[kind]:,}.")
    return calendars


def _unescaped(text: str) -> str:
    return re.sub(r"\\([\\,;:nN])", lambda match: "\n" if match[1] in "nN" else match[1], text)


def _pass_over(line: str, previous: str, part: Part, flaws: Flaws) -> None:
    """A line that cannot be read is harmless, unless it may say when the event is on."""
    is_timing = re.split(r"[^\w-]", line, maxsplit=1)[0] in _TIMING
    if part.name == "VEVENT" and (is_timing or (previous in _TIMING and _END_OF_VALUE.fullmatch(line))):
        part.fault = f"Its line {quoted(line)} cannot be read."
    else:
        flaws.remark(f"The line {quoted(line)} is not iCalendar, and is ignored.")


def _begin(name: str, inside: list[Part], flaws: Flaws) -> None:
    if name == "VCALENDAR" and len(inside) > 1:
        flaws.remark("A calendar in the file has no END:VCALENDAR, and may be cut short.")
        _close(inside, 1, flaws)
    elif name in _IN_CALENDAR:
        if len(inside) == 1:
            _begin("VCALENDAR", inside, flaws)
        _close(inside, 2, flaws)
    elif len(inside) > _DEEPEST:
        raise Refused("This iCalendar file cannot be read: too many of its BEGIN lines have no END.")
    inside[-1].parts.append(part := Part(name))
    inside.append(part)


def _end(name: str, inside: list[Part], flaws: Flaws) -> None:
    depths = [depth for depth, part in enumerate(inside) if depth and part.name == name]
    if depths:
        _close(inside, depths[-1] + 1, flaws)
        inside.pop()
    elif name == "VEVENT":  # its lines have gone to whatever was open
        flaws.leave_out(f"Event “{inside[-1].title}”", "It has no BEGIN:VEVENT.")
        inside[-1].texts.pop("SUMMARY", None)
    else:
        flaws.remark(f"The line {quoted(f'END:{name}')} has no BEGIN, and is ignored.")


def _close(inside: list[Part], depth: int, flaws: Flaws) -> None:
    """Close the parts that were left open from this depth on."""
    while len(inside) > depth:
        part = inside.pop()
        if part.name == "VEVENT":
            part.fault = "It has no END:VEVENT, and may be cut short."
        elif inside[-1].name == "VEVENT" and any(line[:8].upper() != "DURATION" for line in part.lines):
            inside[-1].fault = f"Its {quoted(f'BEGIN:{part.name}')} has no END."
        elif part.name != "VCALENDAR":
            flaws.remark(f"The line {quoted(f'BEGIN:{part.name}')} has no END.")
