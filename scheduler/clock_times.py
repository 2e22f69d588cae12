"""How a stored day's seconds lay on the clock, and where they lie once time-zone rules have changed."""

from dataclasses import dataclass
from datetime import time, timedelta
from functools import cached_property
from typing import Any, Self

from allocation.intervals import Interval, intersect, merge, subtract
from scheduler.clock import DAY, BroadcastDay, Stretch, seconds_after_midnight

_USUAL_CHANGE = time(2)
_DAYS_SEARCHED = 10 * 366


@dataclass(frozen=True)
class Timing:
    """A broadcast day as one set of rules has it."""

    start: int | None  # a timestamp, if known
    stretches: tuple[Stretch, ...]

    @classmethod
    def of(cls, day: BroadcastDay) -> Self:
        return cls(int(day.start.timestamp()), tuple(day.stretches))

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        return cls(data["start"], tuple(map(Stretch._make, data["stretches"])))

    @classmethod
    def inferred(cls, day: BroadcastDay, length: int, end: int | None) -> Self:
        """For a day stored with only its length, and perhaps its end.

        Its clocks changed as they did on the zone's latest day of that length.
        """
        start = None if end is None else end - length
        for back in range(_DAYS_SEARCHED):
            if (alike := day.clock.day(day.date - timedelta(back))).length == length:
                return cls(start, tuple(alike.stretches))
        shift = seconds_after_midnight(day.clock.day_start)
        change = min(length, (seconds_after_midnight(_USUAL_CHANGE) - shift) % DAY)
        return cls(start, (Stretch(0, change, shift), Stretch(change, length, shift + DAY - length)))

    def to_dict(self) -> dict[str, Any]:
        return {"start": self.start, "stretches": [list(stretch) for stretch in self.stretches]}

    @property
    def length(self) -> int:
        return self.stretches[-1].end

    def carry(self, span: Interval, to: "Timing") -> list[Interval]:
        """The seconds of another timing at which the clock reads as it does in a span of this one.

        Nothing is left of an hour that the other skips. Of an hour that only one of them repeats,
        the first time counts.
        """
        if self.stretches == to.stretches:
            return [span]
        readings = [
            reading
            for shift, first_time in self._first_times
            for reading in intersect([(span[0] + shift, span[1] + shift)], first_time)
        ]
        return merge(
            (start - shift, end - shift)
            for shift, first_time in to._first_times
            for start, end in intersect(readings, first_time)
        )

    @cached_property
    def _first_times(self) -> list[tuple[int, list[Interval]]]:
        """Each stretch's shift, and the readings that the clock comes to for the first time in it."""
        readings = [(s.start + s.shift, s.end + s.shift) for s in self.stretches]
        return [(s.shift, subtract([readings[n]], readings[:n])) for n, s in enumerate(self.stretches)]
