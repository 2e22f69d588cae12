"""What a channel takes: the lengths that it sells, and how much one advertiser may have on file.

The latter keeps one from slowing the others down; a station's largest sponsor has a few campaigns at a time.
Only a request that grows is refused, so one stored beyond these limits can still be changed or withdrawn.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import Count, Q

from scheduler.clock import monday_of
from scheduler.display_style import dated
from scheduler.formats.spelling import write_lengths
from scheduler.models import Channel, Request

MOST_CAMPAIGNS = 50  # in one week, counting each of their lines
MOST_WINDOWS = 1000  # in one week
MOST_REQUESTS = 2000  # that have not ended


class _Filed(NamedTuple):
    campaign: str
    line: int
    first_day: date
    last_day: date
    windows: int


def refusals(channel: Channel, grown: Iterable[Request]) -> Iterator[tuple[Request, str]]:
    """For each advertiser that passes a limit, one of these requests that is at fault, and the cause.

    Call it once they and their windows are stored, and roll back if it yields any.
    """
    today = channel.clock.today()
    coming = channel.requests.on_file().filter(last_day__gte=today).order_by()
    by_advertiser = defaultdict(list)
    for request in grown:
        if request.last_day >= today:
            by_advertiser[request.advertiser.pk].append(request)
    own = coming.filter(advertiser__in=by_advertiser) if len(by_advertiser) == 1 else coming
    totals = own.values("advertiser").annotate(filed=Count("pk", distinct=True), rows=Count("windows"))
    large = totals.filter(Q(filed__gt=MOST_CAMPAIGNS) | Q(rows__gt=MOST_WINDOWS))
    for advertiser_id in by_advertiser.keys() & large.values_list("advertiser", flat=True):
        rows = coming.filter(advertiser=advertiser_id).annotate(rows=Count("windows"))
        filed = [
            _Filed(*row) for row in rows.values_list("campaign", "line", "first_day", "last_day", "rows")
        ]
        if refusal := _first_refusal(by_advertiser[advertiser_id], filed, today):
            yield refusal


def _first_refusal(
    grown: Sequence[Request], filed: Sequence[_Filed], today: date
) -> tuple[Request, str] | None:
    name = grown[-1].advertiser.name
    if len(filed) > MOST_REQUESTS:
        return grown[-1], (
            f"{name} would have {len(filed):,} requests on this channel that have not ended, and the limit "
            f"is {MOST_REQUESTS:,}. Join those that are alike, or withdraw some."
        )
    for monday, campaigns, windows in _weeks(filed, today):
        if campaigns > MOST_CAMPAIGNS:
            excess, most = f"{campaigns:,} campaigns and lines", MOST_CAMPAIGNS
        elif windows > MOST_WINDOWS:
            excess, most = f"{windows:,} rows of times and programmes", MOST_WINDOWS
        else:
            continue
        for request in reversed(grown):
            if monday_of(request.first_day) <= monday <= request.last_day:
                return request, (
                    f"{name} would have {excess} on this channel in the week from {dated(monday)}, and the "
                    f"limit is {most:,}. Join some of its requests, or withdraw some."
                )
    return None


def _weeks(filed: Sequence[_Filed], today: date) -> Iterator[tuple[date, int, int]]:
    """The campaigns and windows of each week in which they differ from those of the week before."""
    changes: dict[date, list[tuple[_Filed, int]]] = defaultdict(list)
    for request in filed:
        changes[monday_of(max(request.first_day, today))].append((request, 1))
        changes[monday_of(request.last_day) + timedelta(days=7)].append((request, -1))
    campaigns, windows = Counter[tuple[str, int]](), 0
    for monday in sorted(changes):
        for request, change in changes[monday]:
            campaigns[request.campaign, request.line] += change
            windows += change * request.windows
        campaigns = +campaigns
        yield monday, len(campaigns), windows


def unsold_length(channel: Channel, request: Request, before: tuple[int, bool] | None) -> str | None:
    """`before` is the stored request's length, and whether it was exact. That stays allowed."""
    if not request.whole_spots or not channel.spot_lengths or before == (request.min_length, True):
        return None
    if request.min_length in channel.spot_lengths:
        return None
    return f"{channel} sells spots of these lengths only: {write_lengths(channel.spot_lengths)}."
