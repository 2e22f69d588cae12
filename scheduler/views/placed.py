"""Ordered against placed, for the pages that show requests."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta

from scheduler.clock import monday_of
from scheduler.models import Channel, Request
from scheduler.workflows.ledger.tallies import Tally
from scheduler.workflows.ledger.weeks import week_of


def of_requests(requests: Sequence[Request], with_drafts: bool) -> dict[int, list[Tally]]:
    """By the key of each of one advertiser's requests: this week and the next, or else its first week."""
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
        for tally in week_of(channel, monday, advertisers=[shown[0].advertiser_id], with_drafts=with_drafts):
            if tally.request in shown:
                found[tally.request.pk].append(tally)
    return found


def of_channel(channel: Channel, dates: Sequence[date]) -> list[tuple[date, list[Tally]]]:
    """The numbers of each week that these days touch, with those that are short first."""
    if not channel.requests.active().numbered().exists():
        return []
    weeks = []
    for monday in sorted({monday_of(on) for on in dates}):
        week = [tally for tally in week_of(channel, monday, with_drafts=True) if tally.number]
        week.sort(key=lambda tally: (not tally.is_short, str(tally.request.party).casefold()))
        if week:
            weeks.append((monday, week))
    return weeks
