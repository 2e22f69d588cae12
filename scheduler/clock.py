"""Local times to seconds and back. No other module does arithmetic with time-zone rules.

The clock rule: a window covers every instant at which the channel's clock reads inside it, and a
break occurs whenever the clock reads its start. So an hour that the clock skips holds nothing, and
an hour that it repeats holds everything twice.
"""

import datetime as dt
from bisect import bisect_left
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo, available_timezones

from django.utils import timezone

from allocation.intervals import Interval, merge
from scheduler import zone_data

zone_data.prefer_newest()

HOUR = 3600
DAY = 24 * HOUR
ONE_DAY = timedelta(days=1)

# Dates outside these years are typing mistakes, and the ends of the calendar overflow.
EARLIEST, LATEST = date(1970, 1, 1), date(2199, 12, 31)


@cache
def zone_names() -> list[str]:
    return sorted(available_timezones() - {"Factory", "localtime"})


def dates_from(first: date, count: int) -> list[date]:
    return [first + timedelta(days=offset) for offset in range(count)]


def end_of_month(on: date, months_later: int = 0) -> date:
    year, month = divmod(12 * on.year + on.month + months_later, 12)
    return date(year, month + 1, 1) - ONE_DAY


def monday_of(on: date) -> date:
    return on - timedelta(days=on.weekday())


def seconds_after_midnight(reading: time) -> int:
    return reading.hour * HOUR + reading.minute * 60 + reading.second


def reading_at(instant: datetime, zone: tzinfo) -> datetime:
    return instant.astimezone(zone).replace(tzinfo=None, fold=0)


def first_instant(reading: datetime, zone: tzinfo) -> datetime:
    """When a zone's clock first reads this, or jumps past it."""
    instant = reading.replace(tzinfo=zone, fold=0).astimezone(UTC)
    if reading_at(instant, zone) == reading:
        return instant
    nearby = range(int(instant.timestamp()) - DAY, int(instant.timestamp()) + DAY)
    jump = bisect_left(nearby, reading, key=lambda at: reading_at(datetime.fromtimestamp(at, UTC), zone))
    return datetime.fromtimestamp(nearby[jump], UTC)


@dataclass(frozen=True)
class Moment:
    """A reading of some zone's clock, as a programme guide gives it."""

    reading: datetime
    zone: tzinfo

    def __post_init__(self) -> None:
        if not EARLIEST <= self.reading.date() <= LATEST:
            raise ValueError(
                f"{self.reading.date()} is not between the years {EARLIEST.year} and {LATEST.year}."
            )

    @cached_property
    def instant(self) -> datetime:
        return first_instant(self.reading, self.zone)

    def on_clock_of(self, other: "Moment") -> datetime:
        return self.reading if self.zone == other.zone else reading_at(self.instant, other.zone)

    def later(self, by: timedelta) -> "Moment":
        """Later by the clock, however much time passes."""
        return Moment(self.reading + by, self.zone)

    def after(self, length: timedelta) -> datetime:
        """When a length has passed. Its days go by the clock, as does all of it from a skipped reading."""
        if reading_at(self.instant, self.zone) != self.reading:
            return self.later(length).instant
        return self.later(timedelta(length.days)).instant + timedelta(seconds=length.seconds)


@dataclass(frozen=True)
class Clock:
    """A channel's wall clock, and the reading at which its broadcast day turns over."""

    zone: str
    day_start: time

    def local(self, instant: datetime) -> datetime:
        return instant.astimezone(ZoneInfo(self.zone))

    def first_instant(self, reading: datetime) -> datetime:
        return first_instant(reading, ZoneInfo(self.zone))

    def instants(self, reading: datetime) -> tuple[datetime, ...]:
        """When it reads this, which may be twice. A skipped reading takes the offset before the jump."""
        first, second = (
            reading.replace(tzinfo=ZoneInfo(self.zone), fold=fold).astimezone(UTC) for fold in (0, 1)
        )
        return (first, second) if first < second else (first,)

    def moment(self, written: datetime) -> Moment:
        """A time that names no zone or offset of its own is on this clock."""
        return Moment(written.replace(tzinfo=None), written.tzinfo or ZoneInfo(self.zone))

    def day(self, on: date) -> "BroadcastDay":
        start, end = (self.first_instant(datetime.combine(d, self.day_start)) for d in (on, on + ONE_DAY))
        return BroadcastDay(self, on, start, end)

    def date_at(self, instant: datetime) -> date:
        """The broadcast day that is on air at an instant."""
        on = self.local(instant).date() + ONE_DAY
        while self.day(on).start > instant:
            on -= ONE_DAY
        return on

    def today(self) -> date:
        return self.date_at(timezone.now())

    def date_last_reading(self, at: time) -> date:
        """The calendar date on which the clock last came to a time of day."""
        now = timezone.now()
        on = self.local(now).date()
        return on if self.first_instant(datetime.combine(on, at)) <= now else on - ONE_DAY

    def _offset(self, stamp: int) -> int:
        offset = datetime.fromtimestamp(stamp, ZoneInfo(self.zone)).utcoffset()
        return int(offset.total_seconds()) if offset else 0

    def _change_between(self, before: int, after: int) -> int:
        """The first timestamp with the new offset, given one on each side of a clock change."""
        while after - before > 1:
            middle = (before + after) // 2
            if self._offset(middle) == self._offset(before):
                before = middle
            else:
                after = middle
        return after


class Stretch(NamedTuple):
    """Seconds of a day between clock changes, during which the clock reads `second + shift`."""

    start: int
    end: int
    shift: int


@dataclass(frozen=True)
class BroadcastDay:
    """One day on air. The engine knows it as the seconds from 0 to `length`."""

    clock: Clock
    date: dt.date
    start: datetime
    end: datetime

    @cached_property
    def length(self) -> int:
        return self.second_at(self.end)

    @cached_property
    def calendar_dates(self) -> list[dt.date]:
        """The dates on which something that reaches into this day can start."""
        return dates_from(self.date - ONE_DAY, 3)

    def second_at(self, instant: datetime) -> int:
        return int((instant - self.start).total_seconds())

    def seconds_gone(self) -> int:
        """The second that is on air now: negative before the day, and past its length after it."""
        return self.second_at(timezone.now())

    def instant(self, second: int) -> datetime:
        return self.start + timedelta(seconds=second)

    def local(self, second: int) -> datetime:
        return self.clock.local(self.instant(second))

    @property
    def has_repeated_hour(self) -> bool:
        return self.stretches[-1].shift < self.stretches[0].shift

    def is_repeated(self, second: int) -> bool:
        """Whether the clock reads the same at another second of this day."""
        if not self.has_repeated_hour:
            return False
        local = self.local(second)
        return len(self.occurrences(local.date(), local.time())) > 1

    def window(self, on: dt.date, start: time, end: time) -> list[Interval]:
        """This day's part of a window that starts on a calendar date and may run past midnight."""
        if (key := (on, start, end)) not in self._windows:
            closes = self._reading(on if end > start else on + ONE_DAY, end)
            self._windows[key] = self._while(self._reading(on, start), closes)
        return list(self._windows[key])

    @cached_property
    def _windows(self) -> dict[tuple[dt.date, time, time], list[Interval]]:
        """Many requests ask for the same hours."""
        return {}

    def between(self, opens: datetime, closes: datetime) -> list[Interval]:
        """This day's part of the time between two readings of the clock."""
        return self._while(*(self._reading(at.date(), at.time()) for at in (opens, closes)))

    def _while(self, opens: int, closes: int) -> list[Interval]:
        parts = ((max(s.start, opens - s.shift), min(s.end, closes - s.shift)) for s in self.stretches)
        return merge([(first, last) for first, last in parts if first < last])

    def occurrences(self, on: dt.date, at: time) -> list[int]:
        """The seconds of this day at which the clock reads a time on a calendar date: none, one or two."""
        reading = self._reading(on, at)
        return [reading - s.shift for s in self.stretches if s.start <= reading - s.shift < s.end]

    def _reading(self, on: dt.date, at: time) -> int:
        return (on - self.date).days * DAY + seconds_after_midnight(at)

    @cached_property
    def stretches(self) -> list[Stretch]:
        # No zone changes its clocks twice in one day.
        origin = int(self.start.timestamp())
        last = origin + self.length - 1
        edges = [0, self.length]
        if self.clock._offset(origin) != self.clock._offset(last):
            edges.insert(1, self.clock._change_between(origin, last) - origin)
        stretches = []
        for start, end in pairwise(edges):
            local = self.local(start)
            stretches.append(Stretch(start, end, self._reading(local.date(), local.time()) - start))
        return stretches
