"""New breaks that look like mistakes. A file loads them with a warning, and the Breaks page refuses them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, time
from operator import attrgetter
from typing import NamedTuple

from scheduler.clock import DAY, ONE_DAY, seconds_after_midnight
from scheduler.formats.reading.breaks import describe_break
from scheduler.formats.spelling import write_length
from scheduler.habits import dated
from scheduler.models import Break, Channel, weekdays
from scheduler.wording import counted
from scheduler.workflows.station.break_days import BreakDays

_Day = date | int  # a broadcast day with dated breaks, or the weekday of any other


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
