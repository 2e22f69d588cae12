"""Which planned days of a week the ledger wants more or fewer spots from, and whose promise stays short."""

import hashlib
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date

from scheduler.clock import ONE_DAY, dates_from
from scheduler.workflows.ledger.request_week import Tally
from scheduler.workflows.planning.week.later_weeks import look_ahead, next_weeks_differ
from scheduler.workflows.planning.week.open_days import Week
from scheduler.workflows.planning.week.orders import Days, Plan, name_of
from scheduler.workflows.station.day_inputs import inputs_for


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
    days: list[object] = [
        week.inputs[on].fingerprint if on >= today else on in week.approved for on in week.dates
    ]
    if until := next_weeks_differ(week):
        later = dates_from(week.dates[-1] + ONE_DAY, (until - week.dates[-1]).days)
        days += [inputs.fingerprint for inputs in inputs_for(week.channel, later).values()]
    days += [version.pk for version in week.approved.values() if version.changes_by_hand]
    numbers = [_numbers_of(tally) for tally in week.tallies if tally.ordered_days]
    return hashlib.sha256(repr([days, numbers]).encode()).hexdigest()


def _numbers_of(tally: Tally) -> tuple[object, ...]:
    left_of_run = tally.progress and not tally.can_catch_up and tally.progress.room
    return tally.request.pk, tally.ordered, tally.make_goods, tally.withheld, left_of_run


def wanted(
    week: Week, stale: Collection[date], untried: Collection[date], edited: Collection[date]
) -> Wanted:
    """The `stale` days will be planned again in any case. Of the others, only the `untried` may be.

    Days that are not planned yet are asked first. Today is asked late, because its log is with the playout
    system, and days that were `edited` by hand are asked last.
    """
    is_behind = bool(untried) and _later_weeks_lack_room(week, stale)
    must_change = is_behind or any(map(_has_too_many, week.tallies))
    if not must_change and not any(t.promised and t.lacking and not t.can_catch_up for t in week.tallies):
        return Wanted()
    plan = _trial(week, stale)
    found = Wanted(short=_lacking(week, plan, stale, make_goods=False))
    unedited, asked = set(untried).difference(edited), set[date]()
    for again in (unedited - {week.channel.clock.today()}, unedited, set(untried)):
        if not (must_change or _lacking(week, plan, {*stale, *found.days}, make_goods=True)):
            break
        if again != asked:
            asked = again
            plan = _trial(week, {*stale, *again}, looks_ahead=is_behind)
            found.days = {on for on in again if _differs(week, plan, on)}
            must_change = must_change and not found.days
    return found


def _days(week: Week, again: Collection[date]) -> Days:
    return week.days(week.channel.clock.today(), again, replacing=lambda _: True)


def _later_weeks_lack_room(week: Week, stale: Collection[date]) -> bool:
    """Whether a number in all would fall short if this week stayed as it is."""
    if not (until := next_weeks_differ(week)):
        return False
    return any(outlook.lacking > 0 for outlook in look_ahead(week, _days(week, stale), until).values())


def _trial(week: Week, again: Collection[date], looks_ahead: bool = False) -> Plan:
    days = _days(week, again)
    outlooks = look_ahead(week, days, next_weeks_differ(week)) if looks_ahead else {}
    plan = week.plan(days, firm={key: outlook.this_week for key, outlook in outlooks.items()})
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
    running = [
        tally for tally in week.tallies if not (tally.progress and tally.request.last_day < tally.monday)
    ]
    return [tally for tally in running if tally.request.key in keys and not tally.can_catch_up]


def _differs(week: Week, plan: Plan, on: date) -> bool:
    claims = plan.boards[on.toordinal()].claims
    for tally in week.tallies:
        claim = claims.get(name_of(tally.request.party))
        if claim and on in tally.counts_on and tally.number is not None:
            held = Counter(slot.date for slot in (*tally.slots, *tally.inherited))[on]
            if claim.spots != held if tally.promised else _has_too_many(tally):
                return True
    return False
