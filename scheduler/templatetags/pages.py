"""Filters that put seconds and weekday bits into the station's words, and tags for parts of a page."""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django import template
from django.forms import BaseForm, BaseFormSet
from django.urls import reverse
from django.utils.html import format_html

from allocation.intervals import Interval
from scheduler import display_style, wording
from scheduler.clock import BroadcastDay, Clock
from scheduler.formats import spelling
from scheduler.formats.tables.headers import column_in_words
from scheduler.models import Block, Outcome, Slot

register = template.Library()

register.filter("length_in_words", spelling.write_length)
register.filter("lengths_in_words", spelling.write_lengths)
register.filter("amount", wording.amount)
register.filter("window_in_words", wording.window_in_words)
register.filter("terms_in_words", wording.terms_in_words)
register.filter("number_in_words", wording.number_in_words)
register.filter("price_in_words", wording.price_in_words)
register.filter("for_operator", wording.for_operator)
register.filter("column_in_words", column_in_words)
register.filter("spots", wording.spots_in_words)
register.filter("days_in_words", spelling.write_days)
register.filter("start_time", display_style.timed)
register.filter("dated", display_style.dated)
register.filter("end_time", display_style.timed_end)


@register.filter
def on_clock(second: int, day: BroadcastDay) -> str:
    """A second of a broadcast day as the channel's clock reads it."""
    local = day.local(second)
    # The day on which the clocks go back reads one hour twice; the zone's name tells them apart.
    zone = f" {local:%Z}" if day.is_repeated(second) else ""
    return display_style.exact(local) + zone


@register.simple_tag
def outcome(slot: Slot) -> str:
    """A page may have thousands, for which a template of its own is too slow."""
    if slot.is_to_come:
        return format_html('<span class="soft">{}</span>', "To come")
    day, play, details = slot.schedule.day, slot.known_play, ""
    if play and play.at:
        details = f" at {on_clock(day.second_at(play.at), day)}"
    if play and play.outcome == Outcome.CUT_SHORT and play.seconds is not None:
        details += f" for {spelling.write_length(play.seconds)}"
    badge = '<span class="badge {}">{}</span>{}'
    return format_html(badge, slot.outcome.replace(" ", "-"), slot.outcome.capitalize(), details)


@register.filter
def money(amount: Decimal | int | None) -> str:
    return "" if amount is None else display_style.money(Decimal(amount))


@register.filter
def date_on(second: int, day: BroadcastDay) -> date:
    return day.local(second).date()


@register.filter
def spans_on_clock(spans: Iterable[Interval], day: BroadcastDay) -> str:
    return ", ".join(f"{on_clock(start, day)} ({spelling.write_length(end - start)})" for start, end in spans)


@register.filter
def minutes(seconds: int) -> str:
    """To the nearest half, for tables in which lengths are compared."""
    return f"{round(seconds / 30) / 2:,g} min"


@register.filter
def block_times(block: Block) -> str:
    start, end = display_style.timed(block.start), display_style.timed(block.end)
    if block.last_day != block.first_day:
        end = f"{display_style.dated(block.last_day)}, {end}"
    return f"{display_style.dated(block.first_day)}, {start} to {end}"


@register.filter
def moment(instant: datetime, clock: Clock | None = None) -> str:
    """Without a clock, in UTC."""
    local = clock.local(instant) if clock else instant
    return f"{display_style.dated(local)}, {display_style.rough(local)} {local:%Z}"


@register.filter
def whose_clock(clock: Clock) -> str:
    return "UTC" if clock.zone == "UTC" else f"{clock.zone.replace('_', ' ')} time"


@register.simple_tag(takes_context=True)
def tab(
    context: template.RequestContext, label: str, route: str, *args: object, section: bool = False
) -> str:
    """A link that marks itself when it leads to the page being shown. A section's covers those below it."""
    url, shown = reverse(route, args=args), context.request.path
    if shown == url:
        return format_html('<a href="{}" aria-current="page">{}</a>', url, label)
    if section and shown.startswith(url):
        return format_html('<a href="{}" aria-current="true">{}</a>', url, label)
    return format_html('<a href="{}">{}</a>', url, label)


@register.inclusion_tag("forms/summary.html", takes_context=True)
def form_errors(context: template.Context) -> dict[str, Any]:
    """Gathering the errors of a page's forms at its top, where a phone's first screen shows them.

    `general` errors are shown only here. Each of the `located` is a link to its place in the form.
    """
    general: list[Any] = []
    located: list[tuple[str, str, Any]] = []
    for each in {id(value): value for value in context.flatten().values()}.values():
        if isinstance(each, BaseForm):
            general += each.non_field_errors()
            general += [error for field in each.hidden_fields() for error in field.errors]
            located += _of_fields(each)
        elif isinstance(each, BaseFormSet) and each.is_bound:
            general += each.non_form_errors()
            for number, row in enumerate(each, 1):
                first = row.visible_fields()[0].auto_id
                located += [(first, f"Row {number}", error) for error in row.non_field_errors()]
                located += _of_fields(row, f"Row {number}, ")
    return {"general": general, "located": located}


def _of_fields(form: BaseForm, row: str = "") -> list[tuple[str, str, Any]]:
    return [
        (field.auto_id, f"{row}{field.label}", error)
        for field in form.visible_fields()
        for error in field.errors
    ]
