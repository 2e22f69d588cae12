"""A regulator's limit on advertising in any clock hour."""

from collections import Counter, defaultdict
from datetime import date, datetime, timedelta

from scheduler.clock import EARLIEST, HOUR, ONE_DAY, Clock, dates_from
from scheduler.errors import Refused
from scheduler.formats.spelling import write_length
from scheduler.models import Channel
from scheduler.workflows.inputs import time_on_offer

_ANY_WEEK = dates_from(EARLIEST + timedelta(days=4), 8)  # from a Monday, long before any dated break


def check_hourly_limit(channel: Channel) -> None:
    """Refuse if the weekly pattern, or a coming day with dated breaks, offers too much in one hour."""
    if not channel.hourly_limit:
        return
    breaks = defaultdict(list)
    for stored in channel.breaks.exclude(date__lt=channel.clock.today()):
        breaks[stored.date].append(stored)
    dated: set[date] = {near for on in breaks if on for near in dates_from(on - ONE_DAY, 3)}

    # An hour that a clock change repeats holds the same breaks twice, so a steady clock will do.
    clock, offered = Clock("UTC", channel.day_start), Counter[datetime]()
    for on in [*_ANY_WEEK, *sorted(dated)]:
        day = clock.day(on)
        nearby = [b for key in (None, *day.calendar_dates) for b in breaks.get(key, [])]
        for start, end in time_on_offer(day, nearby):
            while start < end:
                reading = day.local(start)
                stop = min(end, start + HOUR - reading.minute * 60 - reading.second)
                offered[reading.replace(minute=0, second=0)] += stop - start
                start = stop

    for hour, seconds in offered.items():
        if seconds > channel.hourly_limit * 60:
            when = f"{hour:%A}s" if hour.year == EARLIEST.year else str(hour.date())
            raise Refused(
                f"The hour from {hour:%H:%M} on {when} would hold {write_length(seconds)} of breaks, "
                f"and the limit on {channel} is {channel.hourly_limit} min."
            )
