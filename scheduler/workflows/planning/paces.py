"""How much of a fair share an order without a promise can earn in a day. A week's add up to its number."""

from datetime import date

from django.db.models import F, Sum

from scheduler.clock import monday_of
from scheduler.models import Channel, Party, Share
from scheduler.workflows.ledger.tallies import tallies
from scheduler.workflows.planning.balances import standing_versions
from scheduler.workflows.planning.entries import Quota, Quotas
from scheduler.workflows.station.day_inputs import DayInputs


def paces(channel: Channel, inputs: DayInputs, quotas: Quotas) -> dict[Party, float]:
    """In spots. An order earns part of one on each of its days, but whole ones only where they can fall."""
    requests = [each.request for each in inputs.requests]
    limited = [request for request in requests if request.spots_per_week and not request.promised]
    if not limited:
        return {}
    on, monday = inputs.day.date, monday_of(inputs.day.date)
    weeks = {tally.request.party: tally for tally in tallies(channel, on) if on in tally.counts_on}
    earned, found = _earned(channel, monday, on), {}
    for request in limited:
        week, quota = weeks.get(request.party), quotas.get(request.party, Quota())
        if week and week.ordered:
            left = max(0, week.ordered - earned.get(week.request.pk, 0) / request.min_length)
            evenly = left / max(1, sum(day >= on for day in week.days))
            most_today = max(1, quota.spots + quota.spare)
            found[request.party] = min(left, most_today, max(evenly, quota.spots))
    return found


def _earned(channel: Channel, monday: date, on: date) -> dict[int, float]:
    """By request, the seconds that were due on the week's earlier days."""
    shares = Share.objects.filter(schedule__in=standing_versions(channel, monday, on).values())
    shares = shares.exclude(due=None)
    return dict(shares.values_list("request").annotate(due=Sum(F("shortfall") + F("airtime"))))
