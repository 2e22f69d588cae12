"""What a trial plan of one week gives a request, as things stand. It names no other advertiser."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

from scheduler.clock import dates_from, monday_of
from scheduler.models import Channel, Request, Window
from scheduler.workflows.planning.promising import Misfit, misfits_in
from scheduler.workflows.planning.week.standing import Week
from scheduler.workflows.station.day_inputs import DayInputs, inputs_for

CHAIN = 2
"""How many spots the trial may move to place one more."""


@dataclass(frozen=True)
class Estimate:
    monday: date
    days: list[tuple[date, int]]
    """Each day that it asks for and that is not over, and its seconds."""
    has_room: bool
    """Whether it could be heard at all, if nobody else asked."""
    is_short: bool
    """Whether it gets less than it orders, or nothing."""
    ordered: int | None
    misfit: Misfit | None

    @property
    def seconds(self) -> int:
        return sum(seconds for _, seconds in self.days)


def others_week(channel: Channel, first: date, advertiser_id: int) -> list[DayInputs]:
    return [
        replace(day, requests=[each for each in day.requests if each.request.advertiser_id != advertiser_id])
        for day in inputs_for(channel, dates_from(first, 7)).values()
    ]


def estimate(request: Request, windows: Sequence[Window], first: date) -> Estimate:
    """For the first whole week from `first` on or, if the request has none, its longer part week."""
    monday = monday_of(first + timedelta(days=6))
    if (request.last_day - monday).days + 1 < min(7, (monday - first).days):
        monday = monday_of(first)
    week = Week(request.channel, monday, [(request, windows)])
    plan, misfits = misfits_in(week, [request] if request.promised else [])
    if not request.promised:
        week.share(plan, CHAIN)
    claims = dict(week.claims_of(request, plan))
    tally = next((tally for tally in week.tallies if tally.request is request), None)
    ordered = tally.ordered if tally and request.spots_per_week else None
    days = [(on, claim.seconds()) for on, claim in claims.items()]
    return Estimate(
        monday,
        [(on, seconds) for on, seconds in days if seconds or (tally and on in tally.days)],
        any(claim.most for claim in claims.values()),
        sum(claim.spots for claim in claims.values()) < (ordered or 1),
        ordered,
        misfits[0] if misfits else None,
    )
