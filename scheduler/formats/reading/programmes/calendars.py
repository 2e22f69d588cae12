"""Programmes from iCalendar: each occurrence of each event is an airing."""

import re
from collections import defaultdict
from datetime import timedelta

from icalendar import Calendar, Component

from scheduler.clock import Clock
from scheduler.errors import Refused
from scheduler.formats.options import Options
from scheduler.formats.reading.programmes.events import Event, title_of
from scheduler.formats.reading.programmes.guide import Guide
from scheduler.formats.reading.programmes.recurrence import Expander
from scheduler.formats.reading.programmes.series import Series
from scheduler.formats.reading.programmes.zones import Zones
from scheduler.formats.tables.decoding import decode

HORIZON = timedelta(days=730)
MOST_EVENTS = 50_000
# icalendar reports a malformed file with whichever error it runs into.
_MALFORMED = (ValueError, TypeError, LookupError, AttributeError, OverflowError, OSError, RecursionError)


def read_calendar(content: bytes, clock: Clock, options: Options) -> Guide:
    guide, expander, faults = Guide(), Expander(), []
    horizon = clock.today() + HORIZON
    for calendar in _parse(content, options):
        zones = Zones(calendar, clock, expander)
        for components in _by_uid(calendar):
            try:
                series = Series([Event(component, zones) for component in components], guide)
                for airing in series.airings(expander, horizon):
                    guide.add_airing(airing, clock)
            except _MALFORMED as error:
                faults.append(f"Event “{title_of(components[0])}”: {error}")
    if faults:
        raise Refused("\n".join(dict.fromkeys(faults)))
    return guide


def _parse(content: bytes, options: Options) -> list[Component]:
    # A long line may be folded in the middle of a character, so it is unfolded first.
    text = decode(content if b"\0" in content else re.sub(rb"\r?\n[ \t]", b"", content), options).strip()
    if text.upper().count("BEGIN:VEVENT") > MOST_EVENTS:
        raise Refused(f"The calendar holds more than the limit of {MOST_EVENTS:,} events.")
    if not text.upper().endswith("END:VCALENDAR"):
        raise Refused("The calendar is cut short: it does not finish with END:VCALENDAR.")
    lines = map(str.rstrip, re.split(r"[\r\n]+", re.sub(r"(?:\r\n?|\n)[ \t]", "", text)))
    try:
        # Given a string and not bytes, icalendar may take it for the name of a file.
        return list(Calendar.from_ical("\r\n".join(lines).encode(), multiple=True))
    except _MALFORMED as error:
        raise Refused(f"This iCalendar file cannot be read: {str(error)[:200]}") from error


def _by_uid(calendar: Component) -> list[list[Component]]:
    groups = defaultdict(list)
    for number, component in enumerate(calendar.subcomponents):
        if component.name == "VEVENT":
            groups[str(component.get("UID", "")) or number].append(component)
    return list(groups.values())
