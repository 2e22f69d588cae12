"""Who would rather have another's slots, share for share."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

from allocation.auditing.floors_and_airtime import Account
from allocation.intervals import Interval, total

MOST_NAMED = 25
"""On a day of thousands, naming everyone whom each one envies would take millions of entries."""


@dataclass(frozen=True)
class Envy:
    """One advertiser's envy: those it envies most, with the seconds, and whether any exceeds one slot."""

    of: dict[str, int]
    beyond_one_slot: bool


class _Holdings:
    """Slots in time order, with their owners."""

    def __init__(self) -> None:
        self._slots: list[tuple[int, int, str]] = []
        self._longest = 0

    def add(self, holder: Account) -> None:
        for start, end in holder.held:
            insort(self._slots, (start, end, holder.name))
            self._longest = max(self._longest, end - start)

    def worth_to(self, account: Account) -> dict[str, int]:
        """What each owner's slots are worth to `account`, before its daily limit."""
        least = account.min_length
        if not account.advertiser.whole_spots:
            return self._count(account.wanted, least, unit=1)
        if not (account.advertiser.max_per_break or account.advertiser.separation):
            return {
                owner: least * spots for owner, spots in self._count(account.wanted, least, least).items()
            }
        room: dict[str, dict[Interval, int]] = defaultdict(dict)
        for span, parts in groupby(account.wanted, lambda part: account.break_at(part[0])):
            for owner, spots in self._count(parts, least, unit=least).items():
                room[owner][span] = spots
        return {owner: account.airable(spots) for owner, spots in room.items()}

    def _count(self, parts: Iterable[Interval], least: int, unit: int) -> dict[str, int]:
        """The whole units that each owner holds within `parts`, in stretches of `least` seconds or more."""
        slots = self._slots
        units: dict[str, int] = defaultdict(int)
        for opens, closes in parts:
            nearby = slots[bisect_left(slots, (opens - self._longest,)) : bisect_left(slots, (closes,))]
            for start, end, owner in nearby:
                seconds = (end if end < closes else closes) - (start if start > opens else opens)
                if seconds >= least:
                    units[owner] += seconds // unit
        return units


def find_envy(accounts: list[Account]) -> dict[str, Envy]:
    """For each advertiser, the seconds that it would need to stop preferring each other's slots.

    Only someone who holds more for a share can be envied, and only for slots in the envier's wanted time.
    So the advertisers are taken richest first, each looking up its windows among the slots of those above.
    """
    served = {account.name: account for account in accounts if account.airtime}
    holders = sorted((float(total(a.held) / a.weight), name) for name, a in served.items())
    richer = _Holdings()
    envy = {}
    for account in sorted(accounts, key=_for_a_share, reverse=True):
        own = _for_a_share(account)
        while holders and holders[-1][0] > own:
            richer.add(served[holders.pop()[1]])
        envy[account.name] = _envy(account, richer.worth_to(account), served)
    return envy


def _for_a_share(account: Account) -> float:
    """Within the size limits, amounts that differ never round to the same float."""
    return float(account.airtime / account.weight)


def _envy(account: Account, worth: dict[str, int], served: dict[str, Account]) -> Envy:
    lacking, beyond_one_slot = {}, False
    for name, seconds in worth.items():
        other = served[name]
        # Multiplied by both weights, to stay exact.
        excess = account.capped(seconds) * account.weight - account.airtime * other.weight
        if excess > 0:
            lacking[name] = -(-excess // other.weight)
            if not beyond_one_slot:
                slot = max(account.min_length, other.min_length)
                beyond_one_slot = excess > slot * account.weight * other.weight
    keenest = sorted(lacking, key=lacking.__getitem__, reverse=True)[:MOST_NAMED]
    return Envy({name: lacking[name] for name in keenest}, beyond_one_slot)
