"""What stands between an advertiser and more airtime: who else wants, holds or has pinned its time."""

from bisect import bisect_left
from collections import Counter, defaultdict
from functools import cached_property
from itertools import accumulate

from allocation.auditing.accounts import Account
from allocation.intervals import Interval, intersect, merge, subtract
from allocation.problem.day import Problem


class Contention:
    """Each part is worked out when first asked for, because most schedules leave nobody short."""

    def __init__(self, problem: Problem, accounts: list[Account]) -> None:
        self._offered = problem.offered
        self._accounts = accounts

    def room(self, account: Account) -> list[Interval]:
        """Its wanted time that nobody holds."""
        unsold, nearby = self._unsold, []
        for start, end in account.wanted:
            nearby += unsold[max(0, bisect_left(unsold, (start,)) - 1) : bisect_left(unsold, (end,))]
        return intersect(account.wanted, nearby)

    def unpinned(self, account: Account) -> list[Interval]:
        """Its wanted time, less what others have pinned."""
        if not self._pins:
            return account.wanted
        return [*subtract(account.wanted, self._pins), *account.advertiser.pinned]

    def closed_breaks(self, account: Account) -> list[Interval]:
        """The breaks in which a competitor is heard."""
        breaks = self._heard.get(account.advertiser.category, {})
        return [span for span, names in breaks.items() if names != {account.name}]

    def demand(self, account: Account) -> tuple[int, int]:
        """The fewest and the most advertisers, itself included, that want any one of its wanted seconds."""
        edges, counts = self._demand
        runs = [counts[bisect_left(edges, start) : bisect_left(edges, end)] for start, end in account.wanted]
        return min(map(min, runs)), max(map(max, runs))

    @cached_property
    def _unsold(self) -> list[Interval]:
        return subtract(self._offered, (slot for account in self._accounts for slot in account.held))

    @cached_property
    def _pins(self) -> list[Interval]:
        return merge(pin for account in self._accounts for pin in account.advertiser.pinned)

    @cached_property
    def _heard(self) -> dict[str | None, dict[Interval, set[str]]]:
        """For each category, who is heard in each break."""
        heard: dict[str | None, dict[Interval, set[str]]] = defaultdict(lambda: defaultdict(set))
        for account in self._accounts:
            if category := account.advertiser.category:
                for start, _ in intersect(account.held, self._offered):
                    heard[category][account.break_at(start)].add(account.name)
        return heard

    @cached_property
    def _demand(self) -> tuple[list[int], list[int]]:
        """The times at which demand can change, and how many advertisers want the time from each on."""
        change = Counter(start for account in self._accounts for start, _ in account.wanted)
        change.subtract(Counter(end for account in self._accounts for _, end in account.wanted))
        edges = sorted(change)
        return edges, list(accumulate(change[edge] for edge in edges))
