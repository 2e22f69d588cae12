"""The figures that sum up a day."""

from dataclasses import dataclass
from math import exp, log
from statistics import fmean

from allocation.auditing.accounts import Account
from allocation.auditing.envy import Envy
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


def measure(accounts: list[Account], envy: dict[str, Envy]) -> Measures:
    sharing = [account for account in accounts if account.usable]
    served = [account for account in sharing if account.airtime]
    airtimes = [account.airtime for account in served]
    return Measures(
        advertisers=len(sharing),
        left_out=len(sharing) - len(served),
        below_floor=sum(account.airtime < account.floor for account in sharing),
        nash=_nash(served) if served and len(served) == len(sharing) else 0.0,
        filled=sum(airtimes) / total(part for a in sharing for part in a.wanted) if sharing else 0.0,
        spread=fmean(map(_spread, served)) if served else 0.0,
        envious=sum(1 for own in envy.values() if own.of),
        envious_beyond_one_slot=sum(own.beyond_one_slot for own in envy.values()),
    )


def _nash(served: list[Account]) -> float:
    return exp(fmean([log(a.airtime) for a in served], weights=[a.weight for a in served]))


def _spread(account: Account) -> float:
    """The hours in which it is heard, as a share of those that its airtime could have reached."""
    reachable = min(account.airtime // account.min_length, _hours_touched(account.wanted))
    return min(1.0, _hours_touched(account.held) / reachable)


def _hours_touched(intervals: list[Interval]) -> int:
    return total((start // HOUR, -(-end // HOUR)) for start, end in intervals)
