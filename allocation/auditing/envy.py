"""Who would rather have another's slots."""

from bisect import bisect_left, insort
from collections import defaultdict

from allocation.auditing.accounts import Account
from allocation.intervals import total

Envy = dict[str, dict[str, int]]


def find_envy(accounts: list[Account]) -> Envy:
    """For each advertiser, by how many seconds it prefers each other's slots to its own.

    Only someone who holds more can be envied, and only for slots in the envier's wanted time. So the
    advertisers are taken richest first, each looking up its windows among the slots of those above it.
    """
    holders = sorted((total(account.held), index) for index, account in enumerate(accounts))
    richer: list[tuple[int, int, str]] = []
    longest = 0
    envy: Envy = {}
    for account in sorted(accounts, key=lambda a: -a.airtime):
        while holders and holders[-1][0] > account.airtime:
            holder = accounts[holders.pop()[1]]
            for start, end in holder.held:
                insort(richer, (start, end, holder.name))
                longest = max(longest, end - start)
        worth = _worth_by_owner(account, richer, longest)
        envy[account.name] = {name: w - account.airtime for name, w in worth.items() if w > account.airtime}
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
