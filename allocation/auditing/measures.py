"""The figures that sum up a day."""

from bisect import bisect_right
from dataclasses import dataclass
from itertools import pairwise
from math import exp, log, prod
from statistics import fmean

from allocation.auditing.envy import Envy
from allocation.auditing.floors_and_airtime import Account
from allocation.intervals import Interval, total

HOUR = 3600


@dataclass(frozen=True)
class Measures:
    advertisers: int
    left_out: int
    below_floor: int
    nash: float
    filled: float
    spread: float
    envious: int
    envious_beyond_one_slot: int
    promises_kept: float
    spacing: float
    proportionality: float


def measure(accounts: list[Account], envy: dict[str, Envy]) -> Measures:
    sharing = [account for account in accounts if account.usable]
    served = [account for account in sharing if account.airtime]
    airtimes = [account.airtime for account in served]
    repeated = [account for account in served if account.advertiser.whole_spots and len(account.slots) > 1]
    return Measures(
        advertisers=len(sharing),
        left_out=len(sharing) - len(served),
        below_floor=sum(account.airtime < account.floor for account in sharing),
        nash=_nash(served) if served and len(served) == len(sharing) else 0.0,
        filled=sum(airtimes) / total(part for a in sharing for part in a.wanted) if sharing else 0.0,
        spread=fmean(map(_spread, served)) if served else 0.0,
        envious=sum(1 for own in envy.values() if own.of),
        envious_beyond_one_slot=sum(own.beyond_one_slot for own in envy.values()),
        promises_kept=_promises_kept([account for account in sharing if account.promised]),
        spacing=fmean(map(_spacing, repeated)) if repeated else 1.0,
        proportionality=max(map(_slots_short, sharing), default=0.0),
    )


def _nash(served: list[Account]) -> float:
    return exp(fmean([log(a.airtime) for a in served], weights=[float(a.weight) for a in served]))


def _promises_kept(promised: list[Account]) -> float:
    """The geometric mean of the share of each promise that is kept, weighted by its size."""
    seconds = sum(account.promised for account in promised)
    return prod((min(1.0, a.airtime / a.promised) ** (a.promised / seconds) for a in promised), start=1.0)


def _spacing(account: Account) -> float:
    """The gaps between its spots, counted in wanted breaks, each as a share of an even gap."""
    opens = sorted({account.break_at(start)[0] for start, _ in account.wanted})
    places = sorted(bisect_right(opens, start) for start, _ in account.slots)
    even = len(opens) / len(places)
    return fmean([min(1.0, (later - earlier) / even) for earlier, later in pairwise(places)])


def _slots_short(account: Account) -> float:
    """By how many minimum lengths it misses its proportional share, or its daily limit if that is less."""
    due = min(account.proportional, account.cap or account.usable)
    return float(due - account.airtime) / account.min_length


def _spread(account: Account) -> float:
    """The hours in which it is heard, as a share of those that its airtime could have reached."""
    reachable = min(account.airtime // account.min_length, _hours_touched(account.wanted))
    return min(1.0, _hours_touched(account.held) / reachable)


def _hours_touched(intervals: list[Interval]) -> int:
    return total((start // HOUR, -(-end // HOUR)) for start, end in intervals)
