"""Which planned days of a week the ledger wants more or fewer spots from, and whose promise stays short."""

import hashlib
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date

from scheduler.workflows.ledger.tally import Tally
from scheduler.workflows.planning.week.orders import Plan, name_of
from scheduler.workflows.planning.week.standing import Week


@dataclass
class Wanted:
    days: set[date] = field(default_factory=set)
    short: list[Tally] = field(default_factory=list)
    """The promises that the week would not hold as it stands."""


def demands(week: Week | None) -> str:
    """Changes whenever planning one of the week's days could come out otherwise for a number of spots."""
    if not week or not any(tally.ordered_days for tally in week.tallies):
        return ""
    today = week.channel.clock.today()
    days = [week.inputs[on].fingerprint if on >= today else on in week.approved for on in week.dates]
    numbers = [
        (
            t.request.pk,
            t.ordered,
            t.make_goods,
            t.withheld,
            t.progress and not t.can_catch_up and t.progress.room,
        )
        for t in week.tallies
        if t.ordered_days
    ]
    return hashlib.sha256(repr([days, numbers]).encode()).hexdigest()


def wanted(week: Week, stale: Collection[date], untried: Collection[date]) -> Wanted:
    """The `stale` days will be planned again in any case. Of the others, only the `untried` may be.

    Days that are not planned yet are asked first, and today last, because its log is with the playout system.
    """
    today, over = week.channel.clock.today(), [tally for tally in week.tallies if _has_too_many(tally)]
    if not over and not any(
        tally.promised and tally.lacking and not tally.can_catch_up for tally in week.tallies
    ):
        return Wanted()
    plan = _trial(week, stale)
    found = Wanted(short=_lacking(week, plan, stale, make_goods=False))
    for again in ({on for on in untried if on > today}, set(untried)):
        if not again or not (over or _lacking(week, plan, {*stale, *found.days}, make_goods=True)):
            break
        plan = _trial(week, {*stale, *again})
        found.days = {on for on in again if _differs(week, plan, on)}
        over = [] if found.days else over
    return found


def _trial(week: Week, again: Collection[date]) -> Plan:
    plan = week.plan(week.days(week.channel.clock.today(), again, replacing=lambda _: True))
    plan.keep_promises()
    return plan


def _has_too_many(tally: Tally) -> bool:
    if tally.number is None or not tally.has_days_to_come:
        return False
    if tally.progress:
        return tally.spots > tally.progress.room + tally.make_goods
    return tally.spare(tally.slots) > tally.make_goods


def _lacking(week: Week, plan: Plan, again: Collection[date], make_goods: bool) -> list[Tally]:
    keys = {
        part.request.key
        for part, booking in plan.parts
        if booking.order.promised and booking.lacking > (0 if make_goods else booking.order.make_goods)
    }
    for tally in week.tallies:  # a number a day has no order for a day that is closed
        if tally.terms.spots_per_day and tally.promised:
            closed = {on for on in tally.planned_days if on >= tally.today and on not in again}
            pools = [pool for pool in tally.pools(tally.slots) if pool.day in closed]
            has_no_day = (
                make_goods
                and tally.lacking
                and closed.issuperset(on for on in tally.days if on >= tally.today)
            )
            if has_no_day or any(len(pool.slots) < pool.ordered for pool in pools):
                keys.add(tally.request.key)
    return [tally for tally in week.tallies if tally.request.key in keys and not tally.can_catch_up]


def _differs(week: Week, plan: Plan, on: date) -> bool:
    claims = plan.boards[on.toordinal()].claims
    for tally in week.tallies:
        claim = claims.get(name_of(tally.request.party))
        if claim and on in tally.counts_on and tally.number is not None:
            held = Counter(slot.date for slot in (*tally.slots, *tally.inherited))[on]
            if claim.spots != held if tally.promised else _has_too_many(tally):
                return True
    return False
