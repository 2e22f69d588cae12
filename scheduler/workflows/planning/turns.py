"""A record of who got less than their due, so that the same advertiser does not lose out every day."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta
from fractions import Fraction
from itertools import accumulate

from django.db.models import F, Sum

from allocation import Problem
from allocation.intervals import Interval, total
from scheduler.clock import ONE_DAY
from scheduler.models import Advertiser, Play, Schedule, Share, Status
from scheduler.models.plays import FAILED

# A shortfall fades a little every day. One that counted in full and then dropped out would upset the
# order of turns on the day it did.
FADE = 0.97
MEMORY = timedelta(days=180)


def shortfalls(
    problem: Problem, slots: Mapping[str, Sequence[Interval]], usable: Mapping[str, int]
) -> dict[str, float]:
    """Each advertiser's due less its airtime. Every slot is due, by weight, to all who wanted that time."""
    aired = sorted(slot for own in slots.values() for slot in own)
    middles = [(start + end) // 2 for start, end in aired]
    sharing = [entry for entry in problem.advertisers if usable[entry.name]]
    reach = {
        entry.name: [(bisect_left(middles, start), bisect_left(middles, end)) for start, end in entry.windows]
        for entry in sharing
    }
    campaigns = Counter(entry.firm for entry in sharing)
    weights = {entry.name: Fraction(entry.weight, campaigns[entry.firm]) for entry in sharing}
    steps = [Fraction()] * (len(aired) + 1)
    for entry in sharing:
        for first, stop in reach[entry.name]:
            steps[first] += weights[entry.name]
            steps[stop] -= weights[entry.name]
    per_share = (
        (end - start) / float(rivals or 1)
        for (start, end), rivals in zip(aired, accumulate(steps), strict=False)
    )
    running = [0.0, *accumulate(per_share)]

    short = dict.fromkeys(usable, 0.0)
    for entry in sharing:
        due = weights[entry.name] * sum(running[stop] - running[first] for first, stop in reach[entry.name])
        most = min(usable[entry.name], entry.max_total or usable[entry.name])
        short[entry.name] = min(due, most) - total(slots.get(entry.name, ()))
    return short


def owed(schedule: Schedule, advertisers: Iterable[Advertiser]) -> dict[int, int]:
    """Seconds by which each has lately fallen short, compared with whoever did best."""
    fades = {pk: FADE ** ((schedule.date - on).days - 1) for on, pk in _counted(schedule).items()}
    balances = {advertiser.pk: 0.0 for advertiser in advertisers}
    shares = Share.objects.filter(schedule__in=list(fades)).order_by("schedule_id")
    for schedule_id, advertiser_id, shortfall in shares.values_list(
        "schedule_id", "advertiser_id", "shortfall"
    ):
        if advertiser_id in balances:
            balances[advertiser_id] += shortfall * fades[schedule_id]
    for advertiser_id, on, seconds in _unpromised_failures(schedule):
        if advertiser_id in balances:
            balances[advertiser_id] += seconds * FADE ** ((schedule.date - on).days - 1)
    best_served = min(balances.values(), default=0)
    return {pk: round(balance - best_served) for pk, balance in balances.items()}


def _unpromised_failures(schedule: Schedule) -> Iterable[tuple[int, date, int]]:
    """Airtime that was planned and did not air. Promised spots are made good instead."""
    failed = Play.objects.filter(
        outcome__in=FAILED,
        promise=None,
        slot__schedule__channel=schedule.channel_id,
        slot__schedule__date__range=(schedule.date - MEMORY, schedule.date - ONE_DAY),
    )
    seconds = Sum(F("slot__end") - F("slot__start"))
    return failed.values_list("slot__advertiser", "slot__schedule__date").annotate(seconds=seconds)


def _counted(schedule: Schedule) -> dict[date, int]:
    """The version that stands for each earlier day: its newest draft, or else the approved one.

    A draft that was still waiting when its day ended never aired. It counts only for other past days.
    """
    today = schedule.channel.clock.today()
    earlier = schedule.channel.schedules.filter(date__gte=schedule.date - MEMORY, date__lt=schedule.date)
    drafts = earlier.filter(status=Status.DRAFT).order_by("version")
    if schedule.date >= today:
        drafts = drafts.filter(date__gte=today)
    return dict(earlier.approved().values_list("date", "pk")) | dict(drafts.values_list("date", "pk"))
