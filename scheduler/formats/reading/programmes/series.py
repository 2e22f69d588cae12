"""The airings of an iCalendar event, with its exceptions and its moved and cancelled occurrences."""

from bisect import bisect_left
from datetime import date, datetime, time, timedelta

from scheduler.clock import Clock, Moment
from scheduler.formats.reading.programmes.events import Event
from scheduler.formats.reading.programmes.flaws import Flaws
from scheduler.formats.reading.programmes.guide import Airing, Guide
from scheduler.formats.reading.programmes.recurrence import MALFORMED, Expander
from scheduler.habits import moment


def leave_out(flaws: Flaws, title: str, error: Exception, occurrence: str = "") -> None:
    what = f"The changed occurrence {occurrence} of “{title}”" if occurrence else f"Event “{title}”"
    is_ours = type(error) is ValueError and str(error).endswith(".")
    flaws.leave_out(what, error if is_ours else "Its times cannot be read, or lie too far from today.")


class Series:
    """Events that share a UID: one that may repeat, and changes to its occurrences."""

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
