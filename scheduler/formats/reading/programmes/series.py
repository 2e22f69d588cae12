"""The airings of an iCalendar event, with its exceptions and its moved and cancelled occurrences."""

from bisect import bisect_left
from datetime import date, datetime, time, timedelta

from scheduler.clock import Moment
from scheduler.formats.reading.programmes.events import Event
from scheduler.formats.reading.programmes.guide import Airing, Guide
from scheduler.formats.reading.programmes.recurrence import Expander


class Series:
    """Events that share a UID: one that may repeat, and changes to its occurrences."""

    def __init__(self, events: list[Event], guide: Guide) -> None:
        self.guide = guide
        originals = [event for event in events if not event.replaces]
        newest = max((event.sequence for event in originals), default=0)
        # Some programs give one UID to different events, so only a higher SEQUENCE supersedes.
        self.originals = [event for event in originals if event.sequence == newest]
        self.changes: dict[datetime, Event] = {}  # by the start that each replaces
        for event in sorted(events, key=lambda event: event.sequence):
            if event.replaces:
                was = self.originals[0].occurrence_replaced_by(event) if originals else event.replaces
                self.changes[was.instant] = event
        self.lasting = sorted(was for was, change in self.changes.items() if change.replaces_later_ones)

    def airings(self, expander: Expander, horizon: date) -> list[Airing]:
        airings = []
        for event in self.originals:
            dropped = {moment.instant for moment in event.exceptions()} | self.changes.keys()
            planned = [(event.airing(start), start) for start in self._starts(event, expander, horizon)]
            for airing, start in [*planned, *((extra, None) for extra in event.extra_airings())]:
                self.guide.cover(airing.starts_at, airing.ends_at)
                if not event.cancelled and airing.starts_at not in dropped:
                    airings += self._after_lasting_changes(airing, start)
        called_off = any(event.cancelled for event in self.originals)
        for was, change in self.changes.items():
            airing = change.airing(change.start)
            self.guide.cover(was, was + timedelta(seconds=1))
            self.guide.cover(airing.starts_at, airing.ends_at)
            if not change.cancelled and not called_off:
                airings.append(airing)
        return airings

    def _starts(self, event: Event, expander: Expander, horizon: date) -> list[Moment]:
        first, readings = event.start.reading, {event.start.reading}
        for rule in event.rules:
            until = event.last_reading(rule, horizon)
            readings.update(expander.readings(rule, first, until))
            if until < first and until.date() < horizon:  # cut off before it began
                readings.discard(first)
                self.guide.cover(event.start.instant, event.airing(event.start).ends_at)
            if "UNTIL" not in rule and "COUNT" not in rule:
                last = Moment(datetime.combine(horizon, time.max), event.start.zone)
                self.guide.cover(event.start.instant, last.instant)
                note = f"Programmes that repeat without end are loaded up to {horizon}."
                if note not in self.guide.warnings:
                    self.guide.warnings.append(note)
        return [Moment(reading, event.start.zone) for reading in sorted(readings)]

    def _after_lasting_changes(self, airing: Airing, start: Moment | None) -> list[Airing]:
        """A change with RANGE=THISANDFUTURE moves, renames or cancels every later repeat too."""
        earlier = bisect_left(self.lasting, airing.starts_at)
        if not earlier or not start:
            return [airing]
        change = self.changes[self.lasting[earlier - 1]]
        was = self.originals[0].occurrence_replaced_by(change)
        moved = start.later(change.start.on_clock_of(start) - was.on_clock_of(start))
        return [] if change.cancelled else [change.airing(moved)]
