"""Who is behind its fair share and who is ahead, worked out afresh from the days that stand.

Nothing running is stored, so a day that is edited, planned again or missed is counted as it now is.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date, timedelta

from django.db.models import F, Sum

from scheduler.models import Channel, Party, Play, Share, Status
from scheduler.models.plays import FAILED

# A balance fades a little every day. One that counted in full and then dropped out would upset the
# order of turns on the day it did.
FADE = 0.99
MEMORY = timedelta(days=180)
# No balance passes so many slots and so many days' shares together, so none takes long to pay off.
MOST_SLOTS, MOST_DAYS = 4, 2

Campaign = tuple[int, str]
"""An advertiser's key, and the name of one of its campaigns."""


def before(channel: Channel, on: date) -> dict[Campaign, float]:
    """The seconds by which each campaign is behind as a day begins. They are negative if it is ahead."""
    dates = {pk: day for day, pk in standing_versions(channel, on - MEMORY, on).items()}
    failed = _failed_seconds(dates)
    shares = Share.objects.filter(schedule__in=dates, promised=False).exclude(balance=None)
    rows = shares.order_by("schedule__date").values_list(
        "schedule", "advertiser", "campaign", "shortfall", "airtime", "min_length"
    )
    running: dict[Campaign, tuple[date, float, float]] = {}  # its latest day, its balance then, and its bound
    for pk, advertiser, name, shortfall, airtime, slot in rows:
        since, balance, most = running.get((advertiser, name), (dates[pk], 0, 0))
        balance *= FADE ** (dates[pk] - since).days
        balance += shortfall + failed.get((pk, advertiser, name), 0)
        most = max(most, MOST_SLOTS * slot + MOST_DAYS * (airtime + shortfall))
        running[advertiser, name] = dates[pk], max(-most, min(most, balance)), most
    return {key: balance * FADE ** (on - since).days for key, (since, balance, _) in running.items()}


def of_those_asking(balances: Mapping[Campaign, float], asking: Iterable[Party]) -> dict[Party, float]:
    """An advertiser has one balance, so the campaigns that ask for a day also carry that of its others."""
    parties: dict[int, list[Party]] = defaultdict(list)
    for party in asking:
        parties[party.advertiser.pk].append(party)
    whole: dict[int, float] = defaultdict(float)
    for (advertiser, _), balance in balances.items():
        whole[advertiser] += balance
    carried: dict[Party, float] = {}
    for advertiser, campaigns in parties.items():
        own = {party: balances.get((advertiser, party.campaign), 0) for party in campaigns}
        rest = (whole[advertiser] - sum(own.values())) / len(own)
        carried |= {party: round(balance + rest, 3) for party, balance in own.items()}
    return carried


def standing_versions(channel: Channel, first: date, on: date) -> dict[date, int]:
    """The version that stands for each day from `first` until `on`: its newest draft, or the approved one.

    A draft that was still waiting when its day ended never aired. It counts only for other past days.
    """
    today = channel.clock.today()
    earlier = channel.schedules.filter(date__gte=first, date__lt=on)
    drafts = earlier.filter(status=Status.DRAFT).order_by("version")
    if on >= today:
        drafts = drafts.filter(date__gte=today)
    return dict(earlier.approved().values_list("date", "pk")) | dict(drafts.values_list("date", "pk"))


def _failed_seconds(schedules: Iterable[int]) -> dict[tuple[int, int, str], int]:
    """Airtime that was planned and did not air, by version and campaign."""
    failed = Play.objects.filter(outcome__in=FAILED, slot__schedule__in=list(schedules))
    totals = failed.values_list("slot__schedule", "slot__advertiser", "slot__campaign").annotate(
        seconds=Sum(F("slot__end") - F("slot__start"))
    )
    return {(schedule, advertiser, campaign): seconds for schedule, advertiser, campaign, seconds in totals}
