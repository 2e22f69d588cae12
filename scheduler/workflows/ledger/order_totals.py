"""How many spots a request orders from its first day to its last."""

from collections.abc import Sequence
from datetime import date, time, timedelta

from django.db.models import Sum

from scheduler.clock import LATEST, ONE_DAY, monday_of
from scheduler.models import OrderedDay, Period, Request, Window
from scheduler.workflows.ledger.asked_days import AskedDays
from scheduler.workflows.ledger.ordered_vs_placed import tallies
from scheduler.workflows.ledger.pace import paces_of
from scheduler.workflows.ledger.posting import close
from scheduler.workflows.station.day_inputs import asked_of

WEEK = timedelta(days=7)


def by_terms(terms: Request, windows: Sequence[Window], turn: time, since: date = date.min) -> int | None:
    """None if it has no number, or one a day that depends on when a programme airs."""
    days = AskedDays(terms.first_day, terms.ordered_until or terms.last_day, windows, turn)
    first = max(since, terms.holds[0], terms.first_day - ONE_DAY)
    last = min(terms.holds[1], terms.last_day)
    if not terms.number or (terms.period == Period.DAY and any(window.programme for window in windows)):
        return None
    if not (count := days.count(first, last)):
        return 0
    if terms.period != Period.WEEK:
        return terms.number * (count if terms.period == Period.DAY else 1)
    ends = {monday_of(first), monday_of(last)}
    parts = [days.count(max(first, monday), min(last, monday + WEEK - ONE_DAY)) for monday in ends]
    parts.append(count - sum(parts))  # the whole weeks between
    return sum((2 * terms.number * part + days.in_a_week) // (2 * days.in_a_week) for part in parts)


def in_all(request: Request) -> int | None:
    """Of a stored request, whose terms may have changed on the way."""
    channel = request.channel
    close(channel)
    rows, monday = OrderedDay.objects.filter(request=request), monday_of(channel.clock.today())
    if not request.number:
        return None
    asked = [
        each for each in asked_of(channel, [monday, LATEST], [request.advertiser_id]) if each[0] == request
    ]
    if pace := paces_of(channel, asked).get(request.pk):
        return pace.total
    later = [by_terms(*each, channel.day_start, since=monday + WEEK) for each in asked]
    if None in later:
        return None
    week = [
        t.ordered
        for t in tallies(channel, monday, advertisers=[request.advertiser_id])
        if t.request == request
    ]
    earlier: int = rows.filter(date__lt=monday).aggregate(spots=Sum("spots", default=0))["spots"]
    return earlier + sum(week) + sum(filter(None, later))
