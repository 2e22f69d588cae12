"""A heat map of the spots that a channel can still sell, by daypart and by day or week."""

from collections.abc import Sequence
from datetime import timedelta
from itertools import groupby

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from scheduler.clock import ONE_DAY, dates_from, end_of_month, monday_of
from scheduler.models import Channel, Daypart
from scheduler.views.common.access import SignedIn, operators_only
from scheduler.views.planning.week import first_date
from scheduler.workflows.planning.for_sale import DayForSale, Spots, added, spots_for_sale

USUAL_LENGTH = 30
LENGTHS = (10, 15, 20, 30, 45, 60)  # to choose from, on a channel that sells any length


@operators_only
def show(request: SignedIn, slug: str) -> HttpResponse:
    """Seven days with a column each, or a month with a column for each week. Neither begins before today."""
    channel = get_object_or_404(Channel, slug=slug)
    today, is_month = channel.clock.today(), request.GET.get("span") == "month"
    first = max(today, first_date(request, channel))
    if is_month:
        first = max(today, first.replace(day=1))
        last = end_of_month(first)
        earlier, later = first - ONE_DAY, last + ONE_DAY
    else:
        last = first + timedelta(days=6)
        earlier, later = monday_of(first - ONE_DAY), monday_of(last + ONE_DAY)

    lengths = sorted(channel.spot_lengths or LENGTHS)
    length = _chosen_length(request, lengths)
    dayparts = list(Daypart.objects.all())
    days = spots_for_sale(channel, dates_from(first, (last - first).days + 1), dayparts, length)
    columns = _by_week(days) if is_month else [[day] for day in days]
    rows = [
        (part.name, _with_total([added(day.parts[part] for day in column) for column in columns]))
        for part in dayparts
        if any(day.parts[part].room for day in days)
    ]
    context = {
        "channel": channel,
        "span": "month" if is_month else "week",
        "first": first,
        "earlier": earlier if first > today else None,
        "later": later,
        "lengths": lengths,
        "length": length,
        "columns": columns,
        "rows": rows,
        "whole": _with_total([added(day.whole for day in column) for column in columns]),
        "has_room": any(day.whole.room for day in days),
        "is_estimate": any(day.is_estimate for day in days),
        "blocks": list(dict.fromkeys(block for day in days for block in day.inputs.blocks)),
    }
    return render(request, "sales/for_sale.html", context)


def _chosen_length(request: SignedIn, lengths: Sequence[int]) -> int:
    nearest_to_usual = min(lengths, key=lambda length: abs(length - USUAL_LENGTH))
    return {str(length): length for length in lengths}.get(request.GET.get("length", ""), nearest_to_usual)


def _by_week(days: Sequence[DayForSale]) -> list[list[DayForSale]]:
    return [list(week) for _, week in groupby(days, key=lambda day: monday_of(day.date))]


def _with_total(cells: list[Spots]) -> list[Spots]:
    return [*cells, added(cells)]
