"""How many of each order's spots fall to the day that is being planned."""

from collections.abc import Iterator, Mapping
from datetime import date

from allocation.week import Booking
from scheduler.display_style import dated
from scheduler.errors import Refused
from scheduler.models import Party, Period, Request, Schedule
from scheduler.models.schedules import UNDER_WAY
from scheduler.wording import spots_in_words
from scheduler.workflows.planning.engine_advertisers import Quota, Quotas
from scheduler.workflows.planning.engine_input import stored_quotas
from scheduler.workflows.planning.week.later_weeks import Outlook, going_on, look_ahead, next_weeks_differ
from scheduler.workflows.planning.week.open_days import Week
from scheduler.workflows.planning.week.orders import Days, Plan

Outlooks = Mapping[int, Outlook]

_latest: dict[object, Outlooks] = {}
"""Looking ahead is slow, so the days of one batch that lie in one week share the answer."""


def quotas_for(run: Schedule, week: Week) -> Quotas:
    """Days that wait to be planned count as open. So does any that has no version, until it has begun."""
    channel, on = run.channel, run.date
    waiting = channel.schedules.having(UNDER_WAY).filter(date__in=week.dates).values_list("date", flat=True)
    days = week.days(first=on, again={on, *waiting}, replacing=lambda draft: draft.batch == run.batch)
    plan, outlooks = _with_promises(week, days, run)
    if not all(part.request.promised for part, _ in plan.parts):
        week.share(plan)
    quotas = dict(_read_off(plan, week, days, on, outlooks))
    if any(part.request.filler for part in week.numbered):
        filler = week.plan(days, filler=True)
        filler.share({})
        quotas |= _read_off(filler, week, days, on, {})
    return quotas


def _with_promises(week: Week, days: Days, run: Schedule) -> tuple[Plan, Outlooks]:
    """The next weeks are looked at only if they differ from this one, or if this one is short of room."""
    facts = [(t.request.pk, t.request.number_facts) for t in week.tallies if t.promised]
    key = run.batch, week.dates[0], repr(facts)
    outlooks = _latest.get(key, {})
    if not outlooks and (until := next_weeks_differ(week)):
        outlooks = look_ahead(week, days, until)
    plan = _kept(week, days, run.date, outlooks)
    is_short = any(b.order.promised and b.lacking > b.order.make_goods for _, b in plan.parts)
    if is_short and key not in _latest and going_on(week):
        plan = _kept(week, days, run.date, outlooks := look_ahead(week, days))
    if outlooks:
        _latest.clear()
        _latest[key] = outlooks
    return plan, outlooks


def _kept(week: Week, days: Days, on: date, outlooks: Outlooks) -> Plan:
    plan = week.plan(days, firm={key: outlook.this_week for key, outlook in outlooks.items()})
    pinned = {pin.name for pin in days[on].pins}
    for part, booking in plan.parts:
        is_daily = part.request.period == Period.DAY
        counts_this_day = not is_daily or on.toordinal() in booking.order.days
        if booking.lacking < 0 and booking.order.name in pinned and counts_this_day:
            raise Refused(
                f"The pinned slots cannot all be kept. {part.request.party} would have "
                f"{spots_in_words(booking.spots)} {'on this day' if is_daily else 'in this week'}, "
                f"and its order is for {booking.order.number}."
            )
    plan.keep_promises()
    return plan


def _read_off(
    plan: Plan, week: Week, days: Days, on: date, outlooks: Outlooks
) -> Iterator[tuple[Party, Quota]]:
    day = days[on]
    since = 0 if day.was_approved else day.open_from or 0
    stored = stored_quotas(week.approved[on]) if day.is_unchanged else {}
    for part, booking in plan.parts:
        request = part.request
        for claim in booking.claims:
            if claim.day != on.toordinal():
                continue
            spare = booking.spare(claim)
            if day.is_unchanged:  # with more to spare than it had, the engine might divide the day anew
                spare = max(0, min(booking.lacking, stored.get(request.party, Quota()).spots - claim.spots))
            yield request.party, Quota(claim.spots, spare, since, _why_cut(request, booking, outlooks))


def _why_cut(request: Request, booking: Booking, outlooks: Outlooks) -> str:
    if outlook := outlooks.get(request.key):
        if outlook.lacking <= 0 or outlook.until < request.last_day:
            return ""
        where, is_crowded = f"The days until {dated(outlook.until)} have", not outlook.is_alone_at_fault
        promise, room = outlook.total, outlook.total - outlook.lacking
    elif booking.lacking > booking.order.make_goods and booking.order.promised:
        where = "This day has" if request.period == Period.DAY else "This week has"
        promise, room = booking.order.number - booking.order.make_goods, booking.spots
        is_crowded = booking.could_have_more
    else:
        return ""
    if is_crowded:
        cause = "More is promised in its times than the breaks can hold, so promises are cut in proportion."
    elif request.period == Period.DAY:
        cause = "Its times and limits hold no more."
    else:
        cause = "The days that are left, within its times and limits, hold no more."
    return f"{where} room for about {room} of the {spots_in_words(promise)} promised. {cause}"
