"""Programmes from iCalendar: each occurrence of each event is an airing."""

import re
from bisect import bisect_left
from collections import defaultdict
from datetime import date, datetime, time, timedelta

from scheduler.clock import Clock, Moment
from scheduler.display_style import moment
from scheduler.errors import Refused
from scheduler.formats.options import Options
from scheduler.formats.reading.programmes.events import Event
from scheduler.formats.reading.programmes.guide import Airing, Flaws, Guide, decode_past_damage
from scheduler.formats.reading.programmes.parts import Part, calendars_in
from scheduler.formats.reading.programmes.recurrence import MALFORMED, Expander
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


def leave_out(flaws: Flaws, title: str, error: Exception, occurrence: str = "") -> None:
    what = f"The changed occurrence {occurrence} of “{title}”" if occurrence else f"Event “{title}”"
    is_ours = type(error) is ValueError and str(error).endswith(".")
    flaws.leave_out(what, error if is_ours else "Its times cannot be read, or lie too far from today.")


class Series:
    """Events that share a UID: one that may repeat, and its moved and cancelled occurrences."""

    def __init__(self, events: list[Event], guide: Guide, flaws: Flaws, clock: Clock) -> None:
        self.guide, self.flaws, self.clock = guide, flaws, clock
        self.originals = [event for event in events if not event.replaces]
        self.changes: dict[datetime, Event] = {}  # by the start that each replaces
        for event in sorted(events, key=lambda event: event.sequence):
            if event.replaces:
                try:
                    self._add_change(event, event.replaces)
                except MALFORMED as error:
                    leave_out(flaws, event.title, error)
        self.lasting = sorted(was for was, change in self.changes.items() if change.replaces_later_ones)
        self.planned: set[datetime] = set()
        self.deleted: set[datetime] = set()

    def _add_change(self, change: Event, written: Moment) -> None:
        was = (self.originals[0].occurrence_replaced_by(change) if self.originals else written).instant
        if was in self.changes:
            self._remark(change, was, "is changed more than once. Only the latest change counts.")
        self.changes[was] = change

    def airings(self, expander: Expander, horizon: date) -> list[Airing]:
        airings = []
        for event in self.originals:
            try:
                airings += self._repeats(event, expander, horizon)
            except MALFORMED as error:
                leave_out(self.flaws, event.title, error)
        called_off = any(event.cancelled for event in self.originals)
        newest = self.originals[0].sequence if self.originals else 0
        for was, change in self.changes.items():
            try:
                airing = change.airing(change.start)
            except MALFORMED as error:
                leave_out(self.flaws, change.title, error)
                continue
            self.guide.cover(was, was + timedelta(seconds=1))
            self.guide.cover(airing.starts_at, airing.ends_at)
            if change.cancelled or called_off:
                continue
            is_stray = bool(self.planned) and was not in self.planned and was.date() < horizon
            if was in self.deleted or (is_stray and change.sequence < newest):
                self._remark(change, was, "was changed and then deleted, so it is not loaded.")
                continue
            if is_stray:
                self._remark(
                    change, was, "is changed, but the event has no such repeat. It loads as an extra."
                )
            airings.append(airing)
        return airings

    def _remark(self, change: Event, was: datetime, what: str) -> None:
        self.flaws.remark(f"“{change.title}” of {moment(self.clock.local(was))} {what}")

    def _repeats(self, event: Event, expander: Expander, horizon: date) -> list[Airing]:
        deleted = {start.instant for start in event.exceptions()}
        starts, covered = self._starts(event, expander, horizon)
        planned = [*((event.airing(start), start) for start in starts), *event.extra_airings()]
        airings = []
        for airing, start in planned:
            covered.append((airing.starts_at, airing.ends_at))
            if not (event.cancelled or airing.starts_at in deleted or airing.starts_at in self.changes):
                airings += self._after_lasting_changes(airing, start)
        # Only now is it certain that the event can be read, and so may widen what the file replaces.
        for first, last in covered:
            self.guide.cover(first, last)
        self.planned.update(airing.starts_at for airing, _ in planned)
        self.deleted |= deleted
        return airings

    def _starts(
        self, event: Event, expander: Expander, horizon: date
    ) -> tuple[list[Moment], list[tuple[datetime, datetime]]]:
        """Its starts, and any more time that it covers."""
        first, readings, covered = event.start.reading, {event.start.reading}, []
        for rule in event.rules:
            until = event.last_reading(rule, horizon)
            readings.update(repeats := expander.readings(rule, first, until))
            if until < first and until.date() < horizon:  # cut off before it began
                readings.discard(first)
                covered.append((event.start.instant, event.airing(event.start).ends_at))
            if "UNTIL" not in rule and "COUNT" not in rule:
                last = Moment(datetime.combine(horizon, time.max), event.start.zone)
                covered.append((event.start.instant, last.instant))
                self.flaws.remark(f"Programmes that repeat without end are loaded up to {horizon}.")
            elif until.date() == horizon and [len(repeats)] != rule.get("COUNT"):
                self.flaws.remark(f"Repeats of “{event.title}” are loaded only up to {horizon}.")
        return [Moment(reading, event.start.zone) for reading in sorted(readings)], covered

    def _after_lasting_changes(self, airing: Airing, start: Moment) -> list[Airing]:
        """A change with RANGE=THISANDFUTURE moves, renames or cancels every later occurrence too."""
        if not (earlier := bisect_left(self.lasting, airing.starts_at)):
            return [airing]
        change = self.changes[self.lasting[earlier - 1]]
        was, first = self.originals[0].occurrence_replaced_by(change), self.originals[0].start
        shift = change.start.on_clock_of(first) - was.on_clock_of(first)
        moved = Moment(start.on_clock_of(first) + shift, first.zone)
        return [] if change.cancelled else [change.airing(moved)]
