"""Programmes from iCalendar: each occurrence of each event is an airing."""

import re
from collections import defaultdict
from datetime import timedelta

from scheduler.clock import Clock
from scheduler.errors import Refused
from scheduler.formats.options import Options
from scheduler.formats.reading.programmes.events import Event
from scheduler.formats.reading.programmes.flaws import Flaws, decode_past_damage
from scheduler.formats.reading.programmes.guide import Guide
from scheduler.formats.reading.programmes.parts import Part, calendars_in
from scheduler.formats.reading.programmes.recurrence import MALFORMED, Expander
from scheduler.formats.reading.programmes.series import Series, leave_out
from scheduler.formats.reading.programmes.zones import Zones

HORIZON = timedelta(days=730)
MOST_EVENTS = 50_000


def read_calendar(content: bytes, clock: Clock, options: Options) -> Guide:
    guide, flaws, expander, spare = Guide(), Flaws(), Expander(), Expander()
    horizon = clock.today() + HORIZON
    for calendar in calendars_in(_lines(content, options, flaws), flaws):
        zones = Zones(calendar, clock, expander, spare, flaws)
        for parts in _by_uid(calendar):
            series = Series(_events(_newest(parts, flaws), zones, flaws), guide, flaws, clock)
            for airing in series.airings(expander, horizon):
                flaws.add_airing(guide, airing, clock)
    flaws.report(guide, clock)
    return guide


def _lines(content: bytes, options: Options, flaws: Flaws) -> list[str]:
    # A long line may be folded in the middle of a character, so it is unfolded first.
    unfolded = content if b"\0" in content else re.sub(rb"\r?\n[ \t]", b"", content)
    text = re.sub(r"(?:\r\n?|\n)[ \t]", "", decode_past_damage(unfolded, options, flaws).strip())
    if len(re.findall(r"BEGIN\s*:\s*VEVENT", text.upper())) > MOST_EVENTS:
        raise Refused(f"The calendar holds more than the limit of {MOST_EVENTS:,} events.")
    return [line.rstrip() for line in re.split(r"[\r\n]+", text)]


def _by_uid(calendar: Part) -> list[list[Part]]:
    groups = defaultdict(list)
    for number, part in enumerate(calendar.parts):
        if part.name == "VEVENT":
            groups[part.value("UID") or number].append(part)
    return list(groups.values())


def _recurrence_id(part: Part) -> list[str]:
    return [line for line in part.lines if line[:13].upper() == "RECURRENCE-ID"]


def _newest(parts: list[Part], flaws: Flaws) -> list[Part]:
    """Some programs give one UID to different events, so only a higher SEQUENCE supersedes."""
    newest = max((part.sequence for part in parts if not _recurrence_id(part)), default=0)
    kept = []
    for part in parts:
        if part.sequence == newest or _recurrence_id(part):
            kept.append(part)
        else:
            flaws.remark(
                f"An older version of event “{part.title}” is ignored: a later one has the same UID."
            )
    return kept


def _events(parts: list[Part], zones: Zones, flaws: Flaws) -> list[Event]:
    events = []
    for part in parts:
        try:
            events.append(Event(part, zones))
        except MALFORMED as error:
            replaces = _recurrence_id(part)
            leave_out(flaws, part.title, error, replaces[0].rpartition(":")[2][:16] if replaces else "")
            if replaces:  # the occurrence is no longer at its old time, wherever it went
                cancelled = Part(part.name, replaces, part.texts | {"STATUS": "CANCELLED"})
                try:
                    events.append(Event(cancelled, zones))
                except MALFORMED:
                    flaws.remark(f"A change to “{part.title}” cannot be placed, so it keeps its usual time.")
    return events
