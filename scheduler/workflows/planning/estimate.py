"""What a request can expect in its first week, as things stand. It names no other advertiser."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from allocation.intervals import Interval
from allocation.paper.valuation import Valuation
from scheduler.clock import dates_from
from scheduler.models import Channel, Request, Window
from scheduler.workflows.planning.problems import bare_problem
from scheduler.workflows.sales.week_grid import spans_overlapping
from scheduler.workflows.station.day_inputs import DayInputs, DayRequest, inputs_for, wanted_time


@dataclass(frozen=True)
class Estimate:
    date: date
    usable: int
    minimum: int


def others_week(channel: Channel, first: date, advertiser_id: int) -> list[DayInputs]:
    return [
        replace(
            day,
            requests=[
                day_request
                for day_request in day.requests
                if day_request.request.advertiser_id != advertiser_id
            ],
        )
        for day in inputs_for(channel, dates_from(first, 7)).values()
    ]


def estimate(week: Sequence[DayInputs], request: Request, windows: Sequence[Window]) -> list[Estimate]:
    found = []
    for inputs in week:
        if wanted := wanted_time(inputs.day, request, windows, inputs.airings):
            # The others bear on a guaranteed minimum only through their number of shares.
            alone = bare_problem(replace(inputs, requests=[DayRequest(request, wanted)]))
            own = Valuation(alone.advertisers[0], alone.offered)
            others = sum(w.request.advertiser.weight for w in inputs.requests if _can_air(w, alone.offered))
            minimum = own.floor(own.weight + others) if own.usable else 0
            found.append(Estimate(inputs.day.date, own.usable, minimum))
    return found


def _can_air(day_request: DayRequest, offered: Sequence[Interval]) -> bool:
    return any(
        min(end, closes) - max(start, opens) >= day_request.request.min_length
        for start, end in day_request.windows
        for opens, closes in offered[spans_overlapping(offered, start, end)]
    )
