"""The broadcast days that a request asks for."""

from collections.abc import Sequence
from datetime import date, time
from functools import lru_cache

from scheduler.clock import ONE_DAY, dates_from
from scheduler.models import Window, weekdays
from scheduler.workflows.station.airings import Airing


def date_wanted(on: date, windows: Sequence[Window], airings: Sequence[Airing], turn: time) -> date | None:
    """The calendar date for which a broadcast day counts, if it is asked for at all.

    That is its own, unless the next date's windows all lie in the small hours, before the day's `turn`.
    """
    after = on + ONE_DAY
    followed = {a.on for a in airings for w in windows if w.programme and w.follows(a.title, a.on)}
    own, next_ones = (
        [w for w in windows if not w.programme and weekdays.includes(w.days, at)] for at in (on, after)
    )

    def all_in_small_hours(some: Sequence[Window]) -> bool:
        return all(window.start < window.end <= turn for window in some)

    if on in followed or not all_in_small_hours(own):
        return on
    return after if after in followed or (next_ones and all_in_small_hours(next_ones)) else None


class AskedDays:
    """Counts them by arithmetic, so that years take no longer than a week.

    A programme is taken to air on all of its window's weekdays, since the guide may not reach that far.
    """

    def __init__(self, first: date, last: date, windows: Sequence[Window], turn: time) -> None:
        times = ((w.days, *((time(), time()) if w.programme else (w.start, w.end))) for w in windows)
        self._spans = [
            (weekday, first.toordinal() - shift, last.toordinal() - shift)
            for weekday, shift in _weekdays(frozenset(times), turn)
        ]

    @property
    def in_a_week(self) -> int:
        return len(self._spans)

    def count(self, since: date = date.min, until: date = date.max) -> int:
        count, start, end = 0, since.toordinal(), until.toordinal()
        for weekday, first, last in self._spans:
            count += max(0, (min(last, end) - weekday) // 7 - (max(first, start) - 1 - weekday) // 7)
        return count


@lru_cache(1000)
def _weekdays(times: frozenset[tuple[int, time, time]], turn: time) -> list[tuple[int, int]]:
    """Each asked weekday as an ordinal, and by how many days its calendar date follows it."""
    windows = [Window(days=days, start=start, end=end) for days, start, end in times]
    wanted = {on: date_wanted(on, windows, [], turn) for on in dates_from(date.min, 7)}
    return [(on.toordinal(), (at - on).days) for on, at in wanted.items() if at]
