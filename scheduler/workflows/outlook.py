"""What a request can expect in its first week, as things stand. It names no other advertiser."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, time

from django.utils import timezone

from allocation import audit
from allocation.intervals import Interval, intersect, total
from scheduler.clock import HOUR, BroadcastDay, dates_from
from scheduler.models import Channel, Request, Window
from scheduler.workflows.airings import main_title
from scheduler.workflows.drawing import in_week
from scheduler.workflows.inputs import DayInputs, Wish, inputs_for, wanted_time
from scheduler.workflows.problems import bare_problem


@dataclass(frozen=True)
class Estimate:
    date: date
    usable: int
    minimum: int


@dataclass(frozen=True)
class Hour:
    """A cell of the week grid."""

    weekday: int
    hour: int
    has_break: bool
    rivals: int
    chosen: int  # seconds
    programme: str
    followed: bool  # a chosen programme is on in this hour


def others_week(channel: Channel, first: date, advertiser_id: int) -> list[DayInputs]:
    return [
        replace(day, wishes=[wish for wish in day.wishes if wish.request.advertiser_id != advertiser_id])
        for day in inputs_for(channel, dates_from(first, 7)).values()
    ]


def estimate(week: Sequence[DayInputs], request: Request, windows: Sequence[Window]) -> list[Estimate]:
    found = []
    for inputs in week:
        if wanted := wanted_time(inputs.day, request, windows, inputs.airings):
            problem = bare_problem(replace(inputs, wishes=[*inputs.wishes, Wish(request, wanted)]))
            standing = audit(problem, {}).advertisers[request.advertiser.name]
            found.append(Estimate(inputs.day.date, standing.usable, standing.floor))
    return found


def grid(week: Sequence[DayInputs], windows: Sequence[Window]) -> list[list[Hour]]:
    """A row for each hour of the clock, with a cell for each weekday."""
    breaks: set[tuple[int, int]] = set()
    rivals: Counter[tuple[int, int]] = Counter()
    titles: dict[tuple[int, int], str] = {}
    followed: set[tuple[int, int]] = set()
    for inputs in week:
        wanted = [(a.start, a.end) for a in inputs.airings if any(w.follows(a.title, a.on) for w in windows)]
        offered = [(0, inputs.day.length)] if inputs.breaks is None else inputs.breaks
        for cell, spans in _hours(inputs.day):
            if spans:
                titles[cell] = main_title(inputs.airings, spans[0][0], spans[-1][1])
            if wanted and intersect(wanted, spans):
                followed.add(cell)
            if on_offer := intersect(offered, spans):
                breaks.add(cell)
                rivals[cell] = max(
                    rivals[cell], sum(bool(intersect(w.windows, on_offer)) for w in inputs.wishes)
                )
    chosen = in_week(window for window in windows if not window.programme)

    def hour(weekday: int, number: int) -> Hour:
        start = (weekday * 24 + number) * HOUR
        seconds = total(intersect(chosen, [(start, start + HOUR)]))
        cell = weekday, number
        return Hour(*cell, cell in breaks, rivals[cell], seconds, titles.get(cell, ""), cell in followed)

    return [[hour(weekday, number) for weekday in range(7)] for number in range(24)]


def programme_titles(channel: Channel, windows: Sequence[Window]) -> list[tuple[str, bool]]:
    """The programmes that can be asked for, and whether each is. A chosen one stays even if it is off air."""
    coming = channel.programmes.exclude(ends_at__lt=timezone.now()).order_by("title")
    chosen = {window.programme.casefold(): window.programme for window in windows if window.programme}
    titles = {title.casefold(): title for title in coming.values_list("title", flat=True).distinct()} | chosen
    return [(titles[key], key in chosen) for key in sorted(titles)]


def _hours(day: BroadcastDay) -> Iterable[tuple[tuple[int, int], list[Interval]]]:
    for on in dates_from(day.date, 2):
        for hour in range(24):
            yield (on.weekday(), hour), day.window(on, time(hour), time((hour + 1) % 24))
