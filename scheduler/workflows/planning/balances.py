"""Who is behind its fair share and who is ahead, worked out afresh from the days that stand.

Nothing running is stored, so a day that is edited, planned again or missed is counted as it now is.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date, timedelta

from django.db.models import F, Sum

from scheduler.models import Channel, Party, Play, Share, Status
from scheduler.models.people import LINE_KEY, LineKey
from scheduler.models.plays import FAILED

# A balance fades a little every day. One that counted in full and then dropped out would upset the
# order of turns on the day it did.
FADE = 0.99
MEMORY = timedelta(days=180)
# No balance passes so many slots and so many days' shares together, so none takes long to pay off.
MOST_SLOTS, MOST_DAYS = 4, 2


def before(channel: Channel, on: date, filler: bool = False) -> dict[LineKey, float]:
    """The seconds by which each line is behind as a day begins, or ahead if negative.

    Filler takes turns only with filler, so its balances are apart from the others.
    """
    dates = {pk: day for day, pk in standing_versions(channel, on - MEMORY, on).items()}
    failed = _failed_seconds(dates)
    shares = Share.objects.filter(schedule__in=dates, promised=False, filler=filler).exclude(balance=None)
    rows = shares.order_by("schedule__date").values_list(
        "schedule", *LINE_KEY, "shortfall", "airtime", "min_length"
    )
    running: dict[LineKey, tuple[date, float, float]] = {}  # its latest day, its balance then, and its bound
    for pk, advertiser, name, line, shortfall, airtime, slot in rows:
        since, balance, most = running.get((advertiser, name, line), (dates[pk], 0, 0))
        balance *= FADE ** (dates[pk] - since).days
        balance += shortfall + failed.get((pk, advertiser, name, line), 0)
        most = max(most, MOST_SLOTS * slot + MOST_DAYS * (airtime + shortfall))
        running[advertiser, name, line] = dates[pk], max(-most, min(most, balance)), most
    return {key: balance * FADE ** (on - since).days for key, (since, balance, _) in running.items()}


def of_those_asking(balances: Mapping[LineKey, float], asking: Iterable[Party]) -> dict[Party, float]:
    """An advertiser has one balance, so the lines that ask for a day also carry that of its others."""
    parties: dict[int, list[Party]] = defaultdict(list)
    for party in asking:
        parties[party.advertiser.pk].append(party)
    whole: dict[int, float] = defaultdict(float)
    for (advertiser, *_), balance in balances.items():
        whole[advertiser] += balance
    carried: dict[Party, float] = {}
    for advertiser, lines in parties.items():
        own = {party: balances.get(party.key, 0) for party in lines}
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


def _failed_seconds(schedules: Iterable[int]) -> dict[tuple[object, ...], int]:
    """Airtime that was planned and did not air, by version and line."""
    failed = Play.objects.filter(outcome__in=FAILED, slot__schedule__in=list(schedules))
    rows = failed.values_list("slot__schedule", *(f"slot__{name}" for name in LINE_KEY))
    return {row[:-1]: row[-1] for row in rows.annotate(seconds=Sum(F("slot__end") - F("slot__start")))}
