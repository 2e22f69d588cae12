"""Keeping an order within its number for the week, whichever versions of its days are approved."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from scheduler.clock import dates_from, monday_of
from scheduler.errors import Refused
from scheduler.habits import dated
from scheduler.models import Party, Schedule
from scheduler.wording import spots_in_words
from scheduler.workflows.sales.orders import orders_in
from scheduler.workflows.sales.placed import placed_by, versions
from scheduler.workflows.station.day_inputs import asked_of


class Excess(Refused):
    pass


def refuse_excess(drafts: Sequence[Schedule], only: Party | None = None) -> None:
    """Refuse drafts of one channel that, if approved together, would raise an order above its number.

    With `only`, it is about a spot just added to that campaign by hand, and other days' drafts count too.
    """
    weeks: dict[date, dict[date, Schedule]] = defaultdict(dict)
    for draft in drafts:
        if draft.orders:
            weeks[monday_of(draft.date)][draft.date] = draft
    for monday, own in weeks.items():
        channel, dates = drafts[0].channel, dates_from(monday, 7)
        orders = orders_in(channel, monday, asked_of(channel, dates))
        approved, waiting = versions(channel, dates)
        others = approved | waiting if only else approved
        for before, after in zip(
            *(placed_by(days, orders, monday) for days in (approved, others | own)), strict=True
        ):
            number, party = after.order.number, after.order.request.party
            if number is not None and after.spots > max(number, before.spots) and only in (None, party):
                advice = (
                    "Remove one of its other spots first, or raise the order."
                    if only
                    else "If this week's other drafts give it fewer, approve them together. "
                    "Otherwise plan the day again."
                )
                raise Excess(
                    f"{party} would have {spots_in_words(after.spots)} in the week from {dated(monday)}, "
                    f"and its order is for {number}. {advice}"
                )
