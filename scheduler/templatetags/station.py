"""Filters that put seconds and weekday bits into the station's words."""

from collections.abc import Iterable
from datetime import date, datetime

from django import template
from django.urls import reverse
from django.utils.html import format_html

from allocation.intervals import Interval
from scheduler import wording
from scheduler.clock import BroadcastDay, Clock
from scheduler.formats import spelling
from scheduler.models import Block

register = template.Library()

register.filter("length_in_words", spelling.write_length)
register.filter("lengths_in_words", spelling.write_lengths)
register.filter("amount", wording.amount)
register.filter("spots", wording.spots_in_words)
register.filter("days_in_words", spelling.write_days)
register.filter("start_time", spelling.write_time)
register.filter("end_time", spelling.write_end)


@register.filter
def on_clock(second: int, day: BroadcastDay) -> str:
    """A second of a broadcast day as the channel's clock reads it."""
    local = day.local(second)
    # The day on which the clocks go back reads one hour twice; the zone's name tells them apart.
    return f"{local:%H:%M:%S} {local:%Z}" if day.is_repeated(second) else f"{local:%H:%M:%S}"


@register.filter
def time_on(instant: datetime, day: BroadcastDay) -> str:
    return on_clock(day.second_at(instant), day)


@register.filter
def date_on(second: int, day: BroadcastDay) -> date:
    return day.local(second).date()


@register.filter
def spans_on_clock(spans: Iterable[Interval], day: BroadcastDay) -> str:
    return ", ".join(f"{on_clock(start, day)} ({spelling.write_length(end - start)})" for start, end in spans)


@register.filter
def dated(on: date) -> str:
    return f"{on:%a} {on.day} {on:%b %Y}"


@register.filter
def minutes(seconds: int) -> str:
    """To the nearest half, for tables in which lengths are compared."""
    return f"{round(seconds / 30) / 2:,g} min"


@register.filter
def block_times(block: Block) -> str:
    until = "" if block.last_day == block.first_day else f"{dated(block.last_day)}, "
    start, end = spelling.write_time(block.start), spelling.write_time(block.end)
    return f"{dated(block.first_day)}, {start} to {until}{end}"


@register.filter
def moment(instant: datetime, clock: Clock) -> str:
    local = clock.local(instant)
    return f"{dated(local)}, {local:%H:%M %Z}"


@register.filter
def whose_clock(clock: Clock) -> str:
    return f"{clock.zone.replace('_', ' ')} time"


@register.simple_tag(takes_context=True)
def tab(context: template.RequestContext, label: str, route: str, *args: object) -> str:
    """A link that marks itself when it leads to the page being shown."""
    url = reverse(route, args=args)
    link = '<a href="{}" aria-current="page">{}</a>' if url == context.request.path else '<a href="{}">{}</a>'
    return format_html(link, url, label)
