"""What a trial plan of one week gives a request, as things stand."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

from scheduler.clock import dates_from, monday_of
from scheduler.models import Channel, Period, Request, Window
from scheduler.workflows.planning import promising
from scheduler.workflows.planning.promising import Misfit, misfits_in
from scheduler.workflows.planning.week.open_days import Week
from scheduler.workflows.station.day_inputs import DayInputs, inputs_for

CHAIN = 2
"""How many spots the trial may move to place one more."""


@dataclass(frozen=True)
class Estimate:
    """It names no other advertiser."""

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


def _week_to_try(request: Request, first: date) -> date:
    """The first whole week from `first` on or, if the request has none, its longer part week."""
    monday = monday_of(first + timedelta(days=6))
    return (
        monday_of(first) if (request.last_day - monday).days + 1 < min(7, (monday - first).days) else monday
    )


def losses(request: Request, windows: Sequence[Window], first: date) -> list[tuple[str, int, int]]:
    """The other advertisers that would get less: each one's name, the seconds, and its spots' length."""
    seconds, lengths = [], {}
    for unsaved in ([], [(request, windows)]):
        week = Week(request.channel, _week_to_try(request, first), unsaved)
        plan, _ = misfits_in(week, [])
        week.share(plan, CHAIN)
        seconds.append(own := Counter[str]())
        for claim in (claim for board in plan.boards.values() for claim in board.claims.values()):
            own[claim.firm] += claim.seconds()
            lengths[claim.firm] = claim.length if claim.advertiser.whole_spots else 0
    lost = (seconds[0] - seconds[1]).most_common()
    return [(name, less, lengths[name]) for name, less in lost if name != request.advertiser.name]


def estimate(request: Request, windows: Sequence[Window], first: date) -> Estimate:
    week = Week(request.channel, monday := _week_to_try(request, first), [(request, windows)])
    is_run = request.period == Period.RUN
    plan, misfits = misfits_in(week, [request] if request.promised and not is_run else [])
    if request.promised and is_run:
        misfits = promising.misfits(request.channel, [(request, windows)])
    if not request.promised:
        week.share(plan, CHAIN)
    claims = dict(week.claims_of(request, plan))
    tally = next((tally for tally in week.tallies if tally.request is request), None)
    ordered = tally.ordered if tally and request.number else None
    days = [(on, claim.seconds()) for on, claim in claims.items()]
    return Estimate(
        monday,
        [(on, seconds) for on, seconds in days if seconds or (tally and on in tally.days)],
        any(claim.most for claim in claims.values()),
        sum(claim.spots for claim in claims.values()) < (ordered or 1),
        ordered,
        misfits[0] if misfits else None,
    )
