"""Checking a channel's breaks, against a regulator's limit in any clock hour and for likely mistakes.

A file loads new breaks that look like mistakes with a warning, and the Breaks page refuses them.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, time, timedelta
from functools import cache
from operator import attrgetter
from typing import NamedTuple

from allocation.intervals import Interval, intersect, merge
from scheduler.clock import DAY, EARLIEST, HOUR, ONE_DAY, dates_from, seconds_after_midnight
from scheduler.display_style import dated, timed
from scheduler.errors import Refused
from scheduler.formats.reading.breaks import describe_break
from scheduler.formats.spelling import write_length
from scheduler.models import Break, Channel, weekdays
from scheduler.wording import counted

Lengths = dict[time, int]  # of breaks, by their start

_Day = date | int  # a broadcast day with dated breaks, or the weekday of any other

_ANY_WEEK = dates_from(EARLIEST + timedelta(days=4), 8)  # from a Monday, long before any dated break


class BreakDays:
    """Which breaks each broadcast day has by the clock on the wall, leaving clock changes aside."""

    def __init__(self, day_start: time, breaks: Iterable[Break]) -> None:
        self.day_start = day_start
        self.weekly: list[Lengths] = [{} for _ in range(7)]  # by the broadcast day's weekday
        self.dated: dict[date, Lengths] = {}
        for offered in sorted(breaks, key=lambda b: (b.start < day_start, b.start, b.length)):
            if offered.date:
                self.dated.setdefault(self.day_of(offered), {})[offered.start] = offered.length
                continue
            for weekday in weekdays.from_bits(offered.days or 0):
                broadcast_weekday = (weekday - 1) % 7 if offered.start < day_start else weekday
                self.weekly[broadcast_weekday][offered.start] = offered.length

    def day_of(self, dated: Break) -> date:
        assert dated.date
        return dated.date - ONE_DAY if dated.start < self.day_start else dated.date

    def weekly_on(self, day: date) -> Lengths:
        return self.weekly[day.weekday()]

    def on(self, day: date) -> Lengths:
        return self.dated.get(day) or self.weekly_on(day)

    def dated_copies(self, day: date) -> list[Break]:
        """The day's weekly breaks, as breaks of that day alone."""
        return [
            Break(date=day + ONE_DAY if start < self.day_start else day, start=start, length=length)
            for start, length in self.weekly_on(day).items()
        ]


class _Span(NamedTuple):
    """In seconds from the start of its broadcast day."""

    start: int
    end: int
    offered: Break


def doubts(channel: Channel, breaks: Sequence[Break], new: Sequence[Break]) -> list[str]:
    """What is odd about the `new` ones among the `breaks`."""
    return [*_in_the_past(channel, new), *_overlaps(channel.day_start, breaks, new)]


def too_short_to_sell(channel: Channel, new: Iterable[Break]) -> list[str]:
    shortest = min(channel.spot_lengths, default=0)
    return [
        f"{describe_break(each)}: the shortest spot that {channel} sells is {write_length(shortest)}."
        for each in new
        if each.length < shortest
    ]


def _in_the_past(channel: Channel, new: Sequence[Break]) -> list[str]:
    day_of, today = BreakDays(channel.day_start, []).day_of, channel.clock.today()
    past = [each.date for each in new if each.date and day_of(each) < today]
    if not past:
        return []
    first, last = dated(min(past)), dated(max(past))
    when = first if first == last else f"{first} to {last}"
    return [f"{counted(len(past), 'break')} would be in the past: {when}. Check the date."]


def _overlaps(day_start: time, breaks: Sequence[Break], new: Sequence[Break]) -> list[str]:
    new_ids = set(map(id, new))  # an unsaved row cannot be hashed
    found = {}
    for one, other in _overlapping_pairs(_spans_by_day(day_start, breaks)):
        if id(one) not in new_ids:
            one, other = other, one
        if id(one) in new_ids:
            found[frozenset([id(one), id(other)])] = one, other
    return [
        f"The break “{describe_break(one)}” overlaps “{describe_break(other)}”. "
        "The time that they share can be sold only once."
        for one, other in found.values()
    ]


def _spans_by_day(day_start: time, breaks: Iterable[Break]) -> dict[_Day, list[_Span]]:
    day_of, opens = BreakDays(day_start, []).day_of, seconds_after_midnight(day_start)
    days: dict[_Day, list[_Span]] = defaultdict(list)
    for offered in breaks:
        start = (seconds_after_midnight(offered.start) - opens) % DAY
        weekly = weekdays.shifted(offered.days or 0, -1 if offered.start < day_start else 0)
        for day in [day_of(offered)] if offered.date else weekdays.from_bits(weekly):
            days[day].append(_Span(start, start + offered.length, offered))
    return {day: sorted(spans, key=attrgetter("start")) for day, spans in days.items()}


def _overlapping_pairs(days: dict[_Day, list[_Span]]) -> Iterator[tuple[Break, Break]]:
    """Each break that starts while another is on, and that other."""
    last_to_end = {}
    for day, (running, *later) in days.items():
        for span in later:
            if span.start < running.end:
                yield span.offered, running.offered
            running = max(running, span, key=attrgetter("end"))
        last_to_end[day] = running
    for day, following in _successive(days):
        if day in days and following in days and days[following][0].start < last_to_end[day].end - DAY:
            yield days[following][0].offered, last_to_end[day].offered


def _successive(days: dict[_Day, list[_Span]]) -> Iterator[tuple[_Day, _Day]]:
    def day_for(on: date) -> _Day:
        return on if on in days else on.weekday()

    yield from ((weekday, (weekday + 1) % 7) for weekday in range(7))
    for day in days:
        if isinstance(day, date):
            yield day_for(day - ONE_DAY), day
            yield day, day_for(day + ONE_DAY)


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
