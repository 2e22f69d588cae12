"""Ordered against placed, for the pages that show requests."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta

from scheduler.clock import monday_of
from scheduler.models import Channel, Request
from scheduler.workflows.sales.placed import Placed, placed_in_week


def of_requests(requests: Sequence[Request], with_drafts: bool) -> dict[int, list[Placed]]:
    """By each request's key: this week and the next, or its first week if it has not begun.

    Prefetch the requests' windows.
    """
    weeks: dict[tuple[Channel, date], list[Request]] = defaultdict(list)
    for request in requests:
        today = request.channel.clock.today()
        if request.last_day >= monday_of(today):
            first = monday_of(max(today, request.first_day))
            weeks[request.channel, first].append(request)
            if request.first_day <= today and first + timedelta(days=7) <= request.last_day:
                weeks[request.channel, first + timedelta(days=7)].append(request)
    found = defaultdict(list)
    for (channel, monday), shown in sorted(weeks.items(), key=lambda week: week[0][1]):
        asked = [(request, list(request.windows.all())) for request in requests if request.channel == channel]
        for placed in placed_in_week(channel, monday, with_drafts, asked):
            if placed.order.request in shown:
                found[placed.order.request.pk].append(placed)
    return found


def of_channel(channel: Channel, dates: Sequence[date]) -> list[tuple[date, list[Placed]]]:
    """The orders of each week that these days touch, with those that are short first."""
    if not channel.requests.active().filter(spots_per_week__gt=0).exists():
        return []
    weeks = []
    for monday in sorted({monday_of(on) for on in dates}):
        orders = [p for p in placed_in_week(channel, monday, with_drafts=True) if p.order.number]
        orders.sort(key=lambda p: (not p.is_short, str(p.order.request.party).casefold()))
        if orders:
            weeks.append((monday, orders))
    return weeks
