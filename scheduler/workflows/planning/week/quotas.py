"""How many of each order's spots fall to the day that is being planned."""

from scheduler.errors import Refused
from scheduler.models import Party, Schedule
from scheduler.models.schedules import UNDER_WAY
from scheduler.wording import spots_in_words
from scheduler.workflows.planning.week.looking_ahead import Outlook
from scheduler.workflows.planning.week.standing import Week


def quotas_for(run: Schedule) -> dict[Party, int]:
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
    quotas = {}
    for order, booking in outlook.bookings.items():
        for claim in booking.claims:
            if claim.date == on:
                # The engine may find room that the rough plan missed. If not, it says why.
                days = sum(other.date in order.days for other in booking.claims)
                more = -(-max(0, booking.lacking) // days) if on in order.days else 0
                quotas[order.request.party] = claim.spots + more
    return quotas
