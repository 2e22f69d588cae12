"""A regulator's limit on advertising in any clock hour."""

from collections import Counter
from collections.abc import Iterable
from datetime import date, time, timedelta
from functools import cache

from allocation.intervals import Interval, intersect, merge
from scheduler.clock import DAY, EARLIEST, HOUR, ONE_DAY, dates_from, seconds_after_midnight
from scheduler.errors import Refused
from scheduler.formats.spelling import write_length
from scheduler.habits import dated, timed
from scheduler.models import Break, Channel
from scheduler.workflows.station.break_days import BreakDays

_ANY_WEEK = dates_from(EARLIEST + timedelta(days=4), 8)  # from a Monday, long before any dated break


def check_hourly_limit(channel: Channel, breaks: Iterable[Break]) -> None:
    """Refuse if the weekly pattern, or a coming day with dated breaks, offers too much in one hour."""
    if not channel.hourly_limit:
        return
    today = channel.clock.today()
    days = BreakDays(channel.day_start, (b for b in breaks if not b.date or b.date >= today))
    for (on, hour), seconds in _offered_by_hour(days).items():
        if seconds > channel.hourly_limit * 60:
            when = f"{on:%A}s" if on.year == EARLIEST.year else dated(on)
            raise Refused(
                f"The hour from {timed(time(hour))} on {when} would hold {write_length(seconds)} of breaks, "
                f"and the limit on {channel} is {channel.hourly_limit} min."
            )


def _offered_by_hour(days: BreakDays) -> Counter[tuple[date, int]]:
    """Clock changes can be ignored: an hour that repeats has the same breaks both times."""
    opens = seconds_after_midnight(days.day_start)

    def pattern(day: date) -> date:
        """One date stands for all the days that have the same weekly breaks."""
        return day if day in days.dated else _ANY_WEEK[day.weekday()]

    @cache
    def spans(day: date) -> list[Interval]:
        starts = ((opens + (seconds_after_midnight(at) - opens) % DAY, n) for at, n in days.on(day).items())
        return merge([(start, start + length) for start, length in starts])

    @cache
    def hours(day: date, running_over: Interval | None) -> Counter[int]:
        offered = merge([*spans(day), running_over]) if running_over else spans(day)
        return _by_hour(intersect(offered, [(opens, opens + DAY)]))

    offered = Counter[tuple[date, int]]()
    for day in [*_ANY_WEEK, *sorted({near for on in days.dated for near in dates_from(on - ONE_DAY, 3)})]:
        before = spans(pattern(day - ONE_DAY))
        until = before[-1][1] - DAY if before else 0
        for hour, seconds in hours(pattern(day), (opens, until) if until > opens else None).items():
            offered[day + ONE_DAY * (hour // 24), hour % 24] += seconds
    return offered


def _by_hour(spans: Iterable[Interval]) -> Counter[int]:
    seconds = Counter[int]()
    for start, end in spans:
        for hour in range(start // HOUR, (end - 1) // HOUR + 1):
            seconds[hour] += min(end, (hour + 1) * HOUR) - max(start, hour * HOUR)
    return seconds
