"""How many of each order's spots fall to the day that is being planned."""

from math import ceil

from scheduler.errors import Refused
from scheduler.models import Schedule
from scheduler.models.schedules import UNDER_WAY
from scheduler.wording import spots_in_words
from scheduler.workflows.planning.entries import Quota, Quotas
from scheduler.workflows.planning.week.board import Claim
from scheduler.workflows.planning.week.looking_ahead import Outlook
from scheduler.workflows.planning.week.standing import Week
from scheduler.workflows.planning.week.trial import Booking


def quotas_for(run: Schedule) -> Quotas:
    """Days that wait to be planned count as open. So does any that has no version, until it has begun."""
    channel, on = run.channel, run.date
    if not channel.requests.active().filter(spots_per_week__gt=0).exists():
        return {}
    week = Week(channel, on)
    waiting = channel.schedules.having(UNDER_WAY).filter(date__in=week.dates).values_list("date", flat=True)
    states = week.states(first=on, again={on, *waiting}, replacing=lambda draft: draft.batch == run.batch)
    outlook = Outlook(week, states)
    pinned = {pin.party for pin in states[on].pins}
    for order, booking in outlook.bookings.items():
        if booking.lacking < 0 and order.request.party in pinned:
            raise Refused(
                f"The pinned slots cannot all be kept. {order.request.party} would have "
                f"{spots_in_words(booking.spots)} in this week, and its order is for {booking.number}."
            )

    outlook.keep_promises()
    if not all(order.request.promised for order in outlook.bookings):
        outlook.share(depth=0)
    since = 0 if states[on].was_approved else states[on].open_from or 0
    return {
        order.request.party: _quota(booking, claim, since)
        for order, booking in outlook.bookings.items()
        for claim in booking.claims
        if claim.date == on
    }


def _quota(booking: Booking, claim: Claim, since: int) -> Quota:
    """What the rough plan could not place is spread over the days as spare, for the engine may find room."""
    days = [other for other in booking.claims if other.spots < other.most]
    spare = ceil(booking.lacking / len(days)) if booking.lacking > 0 and claim in days else 0
    return Quota(
        claim.spots, spare, since, _why_cut(booking), booking.order.request.pk, booking.order.ordered
    )


def _why_cut(booking: Booking) -> str:
    if booking.lacking <= 0 or not booking.order.request.promised:
        return ""
    if booking.could_have_more:
        cause = "More is promised in its times than the breaks can hold, so promises are cut in proportion."
    else:
        cause = "The days that are left, within its times and limits, hold no more."
    promise = spots_in_words(booking.number)
    return f"This week has room for about {booking.spots} of the {promise} promised. {cause}"
