"""How many of each order's spots fall to the day that is being planned."""

from allocation.week import Booking
from scheduler.errors import Refused
from scheduler.models import Schedule
from scheduler.models.schedules import UNDER_WAY
from scheduler.wording import spots_in_words
from scheduler.workflows.planning.entries import Quota, Quotas
from scheduler.workflows.planning.problems import stored_quotas
from scheduler.workflows.planning.week.standing import Week


def quotas_for(run: Schedule) -> Quotas:
    """Days that wait to be planned count as open. So does any that has no version, until it has begun."""
    channel, on = run.channel, run.date
    if not channel.requests.active().numbered().exists():
        return {}
    week = Week(channel, on)
    waiting = channel.schedules.having(UNDER_WAY).filter(date__in=week.dates).values_list("date", flat=True)
    days = week.days(first=on, again={on, *waiting}, replacing=lambda draft: draft.batch == run.batch)
    plan, day = week.plan(days), days[on]
    bookings = {part: plan.bookings[order] for part, order in week.numbered.items()}
    pinned = {pin.name for pin in day.pins}
    for part, booking in bookings.items():
        if booking.lacking < 0 and booking.order.name in pinned:
            raise Refused(
                f"The pinned slots cannot all be kept. {part.request.party} would have "
                f"{spots_in_words(booking.spots)} in this week, and its order is for {booking.order.number}."
            )

    plan.keep_promises()
    if not all(part.request.promised for part in bookings):
        week.share(plan)
    since = 0 if day.was_approved else day.open_from or 0
    stored = stored_quotas(week.approved[on]) if day.is_unchanged else {}
    quotas = {}
    for part, booking in bookings.items():
        request = part.request
        for claim in booking.claims:
            if claim.day != on.toordinal():
                continue
            spare = booking.spare(claim)
            if day.is_unchanged:  # with more to spare than it had, the engine might divide the day anew
                spare = max(0, min(booking.lacking, stored.get(request.party, Quota()).spots - claim.spots))
            quotas[request.party] = Quota(claim.spots, spare, since, _why_cut(booking))
    return quotas


def _why_cut(booking: Booking) -> str:
    if booking.lacking <= booking.order.make_goods or not booking.order.promised:
        return ""
    if booking.could_have_more:
        cause = "More is promised in its times than the breaks can hold, so promises are cut in proportion."
    else:
        cause = "The days that are left, within its times and limits, hold no more."
    promise = spots_in_words(booking.order.number - booking.order.make_goods)
    return f"This week has room for about {booking.spots} of the {promise} promised. {cause}"
