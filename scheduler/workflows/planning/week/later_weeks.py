"""Looking past the week for the promises of a number in all, whose spots may fall in any of their weeks."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from allocation.week import Booking, Order
from scheduler.clock import ONE_DAY, monday_of
from scheduler.models import Request, Window
from scheduler.workflows.ledger.request_week import Tally
from scheduler.workflows.ledger.week_parts import Part
from scheduler.workflows.planning.week.open_days import Week
from scheduler.workflows.planning.week.orders import Days, Plan, name_of, numbered_parts, orders_of

HORIZON = timedelta(weeks=5)
"""A month's run is seen whole from its first day, and a year's takes no longer."""


@dataclass(frozen=True)
class Outlook:
    """For one request. Make-goods are not counted."""

    this_week: int
    """How many of its spots cannot wait."""
    lacking: int
    total: int
    until: date
    is_alone_at_fault: bool
    """Whether its own times and limits hold no more."""


def going_on(week: Week) -> list[Request]:
    return [t.request for t in week.tallies if t.progress and t.promised and t.request.last_day > t.sunday]


def next_weeks_differ(week: Week) -> date | None:
    """The last day to look at, if a coming week may have less room for a run than this one has.

    A run's last week may, because it is a part week.
    """
    if not (runs := going_on(week)):
        return None
    channel, first = week.channel, week.dates[-1] + ONE_DAY
    last = min(week.dates[-1] + HORIZON, max(run.last_day for run in runs))
    promises = channel.requests.active().filter(promised=True)
    unusual = [
        channel.blocks.touching(first, last),
        channel.breaks.filter(date__range=(first, last)),
        promises.filter(first_day__range=(week.dates[1], last)),
        promises.filter(earlier__until__range=(week.dates[0], last)),
        Window.objects.filter(request__in=[run.pk for run in runs]).exclude(programme=""),
    ]
    if any(rows.exists() for rows in unusual):
        return last
    return max((run.last_day for run in runs if monday_of(run.last_day) == first), default=None)


def look_ahead(
    week: Week, days: Days, until: date | None = None, tried: Collection[int] = ()
) -> dict[int, Outlook]:
    """One plan of the promises in this week's `days` and in the next weeks, by the key of each run.

    The `tried` requests get only what the others leave, with every coming day planned again.
    """
    until = until or min(
        week.dates[-1] + HORIZON, max(tally.request.last_day for tally in week.tallies if tally.progress)
    )
    all_days, weeks = dict(days), [week]
    while (monday := weeks[-1].dates[-1] + ONE_DAY) <= until:
        weeks.append(later := Week(week.channel, monday, week.unsaved))
        all_days |= later.days_if_planned_again(only_out_of_date=not tried)
    orders, runs = dict[Order, Part](), defaultdict(list)
    for each in weeks:
        own_days = {on: all_days[on] for on in each.dates}
        for tally in (tally for tally in each.tallies if tally.promised):
            if tally.progress:
                runs[tally.request.key].append(tally)
            else:
                orders |= {order: part for part, order in orders_of(tally, own_days, {}) if order.promised}
    whole = {_as_one_order(own): own for own in runs.values()}
    orders |= {order: numbered_parts(own[-1])[-1] for order, own in whole.items()}
    names = {order.name for order in orders}
    plan = Plan(all_days, orders, lambda entry: entry.name in names)
    plan.keep_promises({order for order, part in orders.items() if part.request.key in tried})
    return {
        own[0].request.key: _outlook(plan.bookings[order], own, week.dates[-1], weeks[-1].dates[-1])
        for order, own in whole.items()
    }


def _not_its_own(tally: Tally) -> int:
    """The engine counts these towards the order too."""
    return len(tally.inherited) + sum(bool(slot.makes_good_id) for slot in tally.slots)


def _as_one_order(weeks: Sequence[Tally]) -> Order:
    first, *later = (tally.progress for tally in weeks if tally.progress)
    number = first.room - first.unplanned_elsewhere + sum(progress.expected_here for progress in later)
    days = [on.toordinal() for tally in weeks for on in tally.days]
    reaches = {on.toordinal() for tally in weeks for on in tally.counts_on}.difference(days)
    return Order(
        name_of(weeks[0].request.party), max(0, number) + sum(map(_not_its_own, weeks)), days, True, reaches
    )


def _outlook(booking: Booking, weeks: Sequence[Tally], sunday: date, until: date) -> Outlook:
    by_day = {**booking.closed, **{claim.day: claim.spots for claim in booking.claims}}
    this_week = sum(spots for day, spots in by_day.items() if day <= sunday.toordinal())
    return Outlook(
        max(0, this_week - _not_its_own(weeks[0])),
        booking.lacking,
        booking.order.number if until < weeks[0].request.last_day else weeks[0].request.spots_in_all or 0,
        min(until, weeks[0].request.last_day),
        not booking.could_have_more,
    )
