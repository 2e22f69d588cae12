"""What became of each promised spot. Every one has exactly one fate, so the fates add up to the order."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from django.db.models import Exists, OuterRef, QuerySet

from scheduler.models import Debt, OrderedDay, Outcome, Request, Schedule, Slot
from scheduler.models.plays import FAILED
from scheduler.workflows.ledger.request_week import Placed, Pool, Tally


class Fate(StrEnum):
    AIRED = "aired"
    UNCONFIRMED = "unconfirmed"
    TO_COME = "still to come"
    MADE_GOOD = "made good"
    SETTLED = "settled"
    OWED = "owed"


@dataclass
class Spot:
    request: Request
    day: OrderedDay
    slot: Placed | None = None
    debt: Debt | None = None
    is_waived: bool = False
    """It was never placed, but its day earns no debt."""
    make_good: Slot | None = None

    @property
    def fate(self) -> Fate:
        if self.make_good:
            return Fate.MADE_GOOD
        if self.is_waived or (self.debt and self.debt.settlement_id):
            return Fate.SETTLED
        if self.debt:
            return Fate.OWED
        if self.slot and self.slot.outcome == Outcome.AIRED:
            return Fate.AIRED
        return Fate.UNCONFIRMED if self.slot and self.slot.has_begun else Fate.TO_COME


def make_goods() -> QuerySet[Slot]:
    """The slots that make a debt good. One that fails in its turn does not."""
    # With a join in place of this, SQLite reads every slot.
    is_approved = Exists(Schedule.objects.approved().filter(pk=OuterRef("schedule")))
    return Slot.objects.filter(is_approved, makes_good__isnull=False).exclude(play__outcome__in=FAILED)


def debts_in(weeks: Sequence[Tally]) -> QuerySet[Debt]:
    """The stored debts of these requests and weeks, whether or not they stand."""
    if not (promised := [tally for tally in weeks if tally.promised]):
        return Debt.objects.none()
    span = min(tally.monday for tally in promised), max(tally.sunday for tally in promised)
    return Debt.objects.filter(request__in={tally.request.pk for tally in promised}, date__range=span)


def promised_spots(weeks: Iterable[Tally], debts: Iterable[Debt]) -> Iterator[Spot]:
    """A spot that was not given gets its own of these debts, or else an unsaved one."""
    stored: dict[tuple[int, date, int | None], list[Debt]] = defaultdict(list)
    for debt in sorted(debts, key=lambda debt: (not debt.settlement_id, not debt.stands, debt.pk)):
        stored[debt.request_id, debt.date, debt.start].append(debt)

    def debt_for(request: Request, on: date, start: int | None, length: int) -> Debt:
        own = stored[request.pk, on, start]
        return own.pop(0) if own else Debt(request=request, date=on, start=start, length=length)

    for tally in (tally for tally in weeks if tally.promised):
        since = min(day.date for day in tally.ordered_days)
        for pool in tally.pools(s for s in tally.approved if s.date >= since and not s.makes_good_id):
            has_ended = tally.has_ended(pool)
            for spot in _with_slots(tally.request, pool):
                if not spot.day.promised:
                    continue
                if (slot := spot.slot) and slot.outcome in FAILED:
                    spot.debt = debt_for(spot.request, slot.date, slot.start, slot.length)
                elif not slot and has_ended:
                    spot.is_waived = not _earns_debt(spot)
                    if not spot.is_waived:
                        spot.debt = debt_for(spot.request, spot.day.date, None, spot.day.length)
                yield spot


def _with_slots(request: Request, pool: Pool) -> list[Spot]:
    """The first slots are those that were ordered. Each answers for a spot of its day if it can."""
    spots = [Spot(request, day) for day in pool.ordered_days for _ in range(day.spots)]
    by_day, others = defaultdict(list), []
    for spot in reversed(spots):
        by_day[spot.day.date].append(spot)
    for slot in sorted(pool.slots[: len(spots)], key=lambda slot: slot.outcome not in FAILED):
        if by_day[slot.date]:
            by_day[slot.date].pop().slot = slot
        else:
            others.append(slot)
    empty = sorted((spot for spot in spots if not spot.slot), key=lambda spot: not _earns_debt(spot))
    for spot, slot in zip(empty, sorted(others), strict=False):
        spot.slot = slot
    return spots


def _earns_debt(spot: Spot) -> bool:
    return spot.day.promised and spot.day.date >= spot.request.entered_on


def spots_between(weeks: Sequence[Tally], first: date, last: date) -> list[Spot]:
    """Those that were promised for these days, each with its settlement or its make-good."""
    debts = debts_in(weeks).select_related("settlement")
    slots = make_goods().filter(makes_good__in=debts).select_related("schedule")
    slots = slots.only("start", "makes_good", "schedule__date", "schedule__time_zone", "schedule__day_start")
    answers = {slot.makes_good_id: slot for slot in slots}
    spots = [spot for spot in promised_spots(weeks, debts) if first <= spot.day.date <= last]
    for spot in spots:
        spot.make_good = answers.get(spot.debt.pk) if spot.debt else None
    return spots
