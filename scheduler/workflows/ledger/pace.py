"""How a number in all is spread over its days, and how it catches up.

Each day orders what a straight line from the first day to the last gains on it, rounded. A change starts a
new line from what was ordered until then, so that earlier days keep their part.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from math import ceil

from scheduler.clock import ONE_DAY
from scheduler.models import Channel, Request, Window
from scheduler.workflows.ledger.asked_days import AskedDays
from scheduler.workflows.station.day_inputs import Asked


class Stretch:
    """One straight line, under one set of terms."""

    def __init__(self, terms: Request, windows: Sequence[Window], channel: Channel) -> None:
        self.terms = terms
        self._days = AskedDays(terms.first_day, terms.paced_until, windows, channel.day_start)
        entered = terms.entered_on or channel.clock.today()
        self.start_at(terms.paced_from or (entered if entered <= terms.paced_until else date.min))

    def start_at(self, since: date, before: int | None = None) -> None:
        self._since, self._all_days = since, self._days.count(since)
        self._before = self.terms.ordered_before if before is None else before

    def until(self, on: date) -> int:
        """The spots that are ordered by the end of a day."""
        if off_from := self.terms.off_from:
            on = min(on, off_from - ONE_DAY)
        left, gone = max(0, (self.terms.spots_in_all or 0) - self._before), self._days.count(self._since, on)
        return self._before + (gone and (2 * left * gone + self._all_days) // (2 * self._all_days))


class Pace:
    def __init__(self, stretches: Sequence[Stretch]) -> None:
        self.stretches = stretches

    @property
    def total(self) -> int:
        return self.until(date.max)

    def until(self, on: date) -> int:
        return self._holding(on).until(on)

    def on(self, day: date) -> int:
        stretch = self._holding(day)
        return stretch.until(day) - stretch.until(day - ONE_DAY)

    def _holding(self, on: date) -> Stretch:
        return next(stretch for stretch in self.stretches if on <= stretch.terms.holds[1])


@dataclass
class Progress:
    """How a number in all stands, seen from one of its weeks. Make-goods are not counted."""

    total: int
    placed_elsewhere: int
    unplanned_elsewhere: int
    """What the open days of its other weeks would get at an even pace."""
    expected_here: int
    """This week's own part of those two."""

    @property
    def room(self) -> int:
        return max(0, self.total - self.placed_elsewhere)

    def due(self, ordered: int) -> int:
        """A week catches up by half as many again, or by its even part if that is more."""
        if not self.unplanned_elsewhere:
            return self.room
        behind = self.room - self.unplanned_elsewhere - ordered
        even_part = behind * ordered / (ordered + self.unplanned_elsewhere)
        if behind > 0:
            return ordered + min(behind, max(1, ceil(ordered / 2), ceil(even_part)))
        return min(self.room, ordered + ceil(even_part))


def paces_of(channel: Channel, asked: Iterable[Asked]) -> dict[int, Pace]:
    """By the key of each of these requests that is for a number in all."""
    stretches = defaultdict(list)
    for terms, windows in asked:
        if terms.spots_in_all:
            stretches[terms.key].append(Stretch(terms, windows, channel))
    return {key: Pace(own) for key, own in stretches.items()}
