"""What stands between an advertiser and more airtime: who else wants, holds or has pinned its time."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from functools import cached_property
from itertools import accumulate

from allocation.auditing.floors_and_airtime import Account
from allocation.intervals import Interval, intersect_merged, merge, subtract, total
from allocation.problem.day import Problem


class Contention:
    """Each part is worked out when first asked for, because most schedules leave nobody short."""

    def __init__(self, problem: Problem, accounts: list[Account]) -> None:
        self._offered = problem.offered
        self._accounts = accounts

    def room(self, account: Account) -> list[Interval]:
        """Its wanted time that nobody holds."""
        return intersect_merged(account.wanted, self._unsold)

    def unpinned(self, account: Account) -> list[Interval]:
        """Its wanted time, less what others have pinned."""
        if not self._pins:
            return account.wanted
        return [*subtract(account.wanted, self._pins), *account.advertiser.pinned]

    def closed_breaks(self, account: Account) -> list[Interval]:
        """The breaks in which a competitor is heard."""
        breaks = self._heard.get(account.advertiser.category, {})
        return [span for span, firms in breaks.items() if firms != {account.advertiser.firm}]

    def too_near(self, account: Account) -> list[Interval]:
        """The breaks that its separation rules out, given the spots of all its firm's campaigns."""
        if not (separation := account.advertiser.separation):
            return []
        opens = [start for start, _ in self._offered]
        near = [
            (bisect_right(opens, heard - separation), bisect_left(opens, heard + separation))
            for heard in self._kept_apart[account.advertiser.firm]
        ]
        return [span for first, stop in merge(near) for span in self._offered[first:stop]]

    @cached_property
    def oversold(self) -> bool:
        """Whether more is promised than there is in all the times requested by those who hold a promise."""
        promised = [account for account in self._accounts if account.promised]
        return sum(a.promised for a in promised) > total(part for a in promised for part in a.wanted)

    def demand(self, account: Account) -> tuple[int, int]:
        """The fewest and the most advertisers, itself included, that want any one of its wanted seconds."""
        edges, counts = self._demand
        runs = [
            counts[bisect_right(edges, start) - 1 : bisect_left(edges, end)] for start, end in account.wanted
        ]
        return min(map(min, runs)), max(map(max, runs))

    @cached_property
    def _unsold(self) -> list[Interval]:
        return subtract(self._offered, (slot for account in self._accounts for slot in account.held))

    @cached_property
    def _pins(self) -> list[Interval]:
        return merge(pin for account in self._accounts for pin in account.advertiser.pinned)

    @cached_property
    def _heard(self) -> dict[str | None, dict[Interval, set[str]]]:
        """For each category, which firms are heard in each break."""
        heard: dict[str | None, dict[Interval, set[str]]] = defaultdict(lambda: defaultdict(set))
        for account in self._accounts:
            if category := account.advertiser.category:
                for start, _ in intersect_merged(account.held, self._offered):
                    heard[category][account.break_at(start)].add(account.advertiser.firm)
        return heard

    @cached_property
    def _kept_apart(self) -> dict[str, list[int]]:
        """For each firm, when the breaks open in which a campaign that states a separation is heard."""
        opens: dict[str, list[int]] = defaultdict(list)
        for account in self._accounts:
            if account.advertiser.separation:
                held = intersect_merged(account.held, self._offered)
                opens[account.advertiser.firm] += [account.break_at(start)[0] for start, _ in held]
        return opens

    @cached_property
    def _demand(self) -> tuple[list[int], list[int]]:
        """The times at which demand can change, and how many advertisers want the time from each on."""
        firms: dict[str, list[Interval]] = defaultdict(list)
        for account in self._accounts:
            firms[account.advertiser.firm] += account.wanted
        wanted = [part for parts in firms.values() for part in merge(parts)]
        change = Counter(start for start, _ in wanted)
        change.subtract(Counter(end for _, end in wanted))
        edges = sorted(change)
        return edges, list(accumulate(change[edge] for edge in edges))
