"""Who would rather have another's slots."""

from bisect import bisect_left, insort
from collections import defaultdict
from dataclasses import dataclass

from allocation.auditing.accounts import Account
from allocation.intervals import total

MOST_NAMED = 25
"""On a day of thousands, naming everyone whom each one envies would take millions of entries."""


@dataclass(frozen=True)
class Envy:
    """One advertiser's envy: those it envies most, with the seconds, and whether any exceeds one slot."""

    of: dict[str, int]
    beyond_one_slot: bool


def find_envy(accounts: list[Account]) -> dict[str, Envy]:
    """For each advertiser, by how many seconds it prefers each other's slots to its own.

    Only someone who holds more can be envied, and only for slots in the envier's wanted time. So the
    advertisers are taken richest first, each looking up its windows among the slots of those above it.
    """
    holders = sorted((total(account.held), index) for index, account in enumerate(accounts))
    richer: list[tuple[int, int, str]] = []
    longest = 0
    slot = {account.name: account.min_length for account in accounts}
    envy = {}
    for account in sorted(accounts, key=lambda a: -a.airtime):
        while holders and holders[-1][0] > account.airtime:
            holder = accounts[holders.pop()[1]]
            for start, end in holder.held:
                insort(richer, (start, end, holder.name))
                longest = max(longest, end - start)
        worth = _worth_by_owner(account, richer, longest)
        excess = {name: w - account.airtime for name, w in worth.items() if w > account.airtime}
        keenest = sorted(excess, key=excess.__getitem__, reverse=True)[:MOST_NAMED]
        envy[account.name] = Envy(
            of={name: excess[name] for name in keenest},
            beyond_one_slot=any(s > account.min_length and s > slot[name] for name, s in excess.items()),
        )
    return envy


def _worth_by_owner(account: Account, slots: list[tuple[int, int, str]], longest: int) -> dict[str, int]:
    worth: dict[str, int] = defaultdict(int)
    least = account.min_length
    for opens, closes in account.wanted:
        nearby = slots[bisect_left(slots, (opens - longest,)) : bisect_left(slots, (closes,))]
        for start, end, owner in nearby:
            seconds = (end if end < closes else closes) - (start if start > opens else opens)
            if seconds >= least:
                worth[owner] += seconds
    return worth
