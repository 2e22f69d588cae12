"""One request in one week: what it orders, what it has, and what the week should therefore hold."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple

from scheduler.clock import monday_of
from scheduler.models import Debt, OrderedDay, Period, Request
from scheduler.workflows.ledger.pace import Pace, Progress
from scheduler.workflows.ledger.week_parts import Part


class Placed(NamedTuple):
    """As much of a slot as the ledger needs."""

    date: date
    start: int
    length: int
    pk: int
    request_id: int | None
    makes_good_id: int | None
    outcome: str | None
    has_begun: bool


@dataclass
class Pool:
    """Days whose spots can stand in for each other, and their slots. With a number a day, it is one day."""

    day: date | None
    ordered_days: list[OrderedDay] = field(default_factory=list)
    slots: list[Placed] = field(default_factory=list)

    @property
    def ordered(self) -> int:
        return sum(day.spots for day in self.ordered_days)


@dataclass(eq=False)
class Tally:
    request: Request
    monday: date
    today: date
    weeks: int = 1
    """More only where a number in all is tallied whole."""
    parts: list[Part] = field(default_factory=list)
    """There are none if it has been withdrawn."""
    ordered_days: list[OrderedDay] = field(default_factory=list)
    """Those that are not stored can still change."""
    approved: list[Placed] = field(default_factory=list)
    slots: list[Placed] = field(default_factory=list)
    """In the versions that were asked for, which may be drafts."""
    inherited: list[Placed] = field(default_factory=list)
    """What has aired on its days for another request of its line."""
    planned_days: frozenset[date] = frozenset()
    pace: Pace | None = None
    progress: Progress | None = None
    make_goods: int = 0
    debts: list[Debt] = field(default_factory=list)
    """What those of its make-goods that are not approved yet would answer for."""
    withheld: int = 0
    """So many of its spots would pass the station's limit."""

    @property
    def sunday(self) -> date:
        return self.monday + timedelta(days=7 * self.weeks - 1)

    @property
    def terms(self) -> Request:
        """The request as it is on the last day that it asks for. A change for a later week is not in it."""
        return next((part.request for part in reversed(self.parts) if part.days), self.request)

    @property
    def days(self) -> list[date]:
        return [on for part in self.parts for on in part.days]

    @property
    def counts_on(self) -> set[date]:
        return {on for part in self.parts for on in part.counts_on}

    @property
    def promised(self) -> bool:
        return any(day.promised for day in self.ordered_days)

    @property
    def is_of_a_run(self) -> bool:
        return bool(self.ordered_days) and self.ordered_days[-1].period == Period.RUN

    @property
    def is_on_record(self) -> bool:
        """A week from before the request was entered is not, unless it was planned after all."""
        return self.monday >= monday_of(self.request.entered_on) or any(day.pk for day in self.ordered_days)

    @property
    def ordered(self) -> int:
        return sum(day.spots for day in self.ordered_days)

    def pools(self, slots: Iterable[Placed]) -> list[Pool]:
        is_daily = {day.date: day.period == Period.DAY for day in self.ordered_days}  # its latest row decides
        pools: dict[date | None, Pool] = {}
        for day in self.ordered_days:
            key = day.date if is_daily[day.date] else None
            pools.setdefault(key, Pool(key)).ordered_days.append(day)
        held = defaultdict(list)
        for slot in slots:
            held[slot.date if is_daily.get(slot.date) else None].append(slot)
        for key, pool in pools.items():
            pool.slots = held[key]
        return list(pools.values())

    def due_in(self, pool: Pool) -> int:
        """Make-goods aside. What a day that has passed did not get is owed, and so no longer due."""
        if pool.day:
            return min(pool.ordered, len(pool.slots)) if pool.day < self.today else pool.ordered
        return self.progress.due(pool.ordered) if self.progress else pool.ordered - self.withheld

    @property
    def due(self) -> int:
        return sum(map(self.due_in, self.pools(self.counted(self.slots))))

    def spare_in(self, pool: Pool) -> int:
        """How many of its slots could make other spots good."""
        return max(0, len(pool.slots) - self.due_in(pool))

    def spare(self, slots: Iterable[Placed]) -> int:
        return sum(map(self.spare_in, self.pools(self.counted(slots))))

    @property
    def number(self) -> int | None:
        """How many spots the week should hold, or None for as many as is fair."""
        return self.due + self.make_goods if self.parts and self.terms.number else None

    def counted(self, slots: Iterable[Placed]) -> list[Placed]:
        """Those that count towards its number. Days on which it had none do not."""
        dates = {day.date for day in self.ordered_days}
        return [slot for slot in slots if slot.date in dates]

    @property
    def spots(self) -> int:
        return len(self.counted(self.slots) if self.parts and self.terms.number else self.slots)

    @property
    def spots_in_all(self) -> int:
        """Of a number in all, those that are placed in any week."""
        here = sum(not slot.makes_good_id for slot in self.slots)
        return min(self.progress.total, self.progress.placed_elsewhere + here) if self.progress else here

    @property
    def seconds(self) -> int:
        return sum(slot.length for slot in self.slots)

    @property
    def drafted(self) -> int:
        return len(set(self.slots).difference(self.approved))

    @property
    def days_left(self) -> int:
        """Of the days that it asks for, how many are neither planned nor over."""
        return sum(on >= self.today and on not in self.planned_days for on in self.days)

    @property
    def can_catch_up(self) -> bool:
        """In another week."""
        return bool(self.progress and self.progress.unplanned_elsewhere)

    @property
    def lacking(self) -> int:
        return max(0, (self.number or 0) - self.spots)

    @property
    def is_short(self) -> bool:
        """Whether it lacks spots that no unplanned day can give."""
        return self.lacking > 0 and not self.days_left and not self.can_catch_up

    @property
    def has_days_to_come(self) -> bool:
        return any(on >= self.today for on in self.days)

    @property
    def has_run_out(self) -> bool:
        is_over = bool(self.request.withdrawn_at) or self.request.last_day < self.today
        return is_over and not self.has_days_to_come

    def has_ended(self, pool: Pool) -> bool:
        """Whether its day, its week or the request's run is over."""
        return self.has_run_out or (not self.is_of_a_run and (pool.day or self.sunday) < self.today)
