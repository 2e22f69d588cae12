"""Keeping an advertiser's spots apart across the start of the broadcast day."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence

from django.db.models import Exists, OuterRef, Q

from allocation.intervals import Interval
from scheduler.clock import ONE_DAY
from scheduler.models import Channel, Slot, Status
from scheduler.models.schedules import UNDECIDED
from scheduler.workflows.station.day_inputs import DayInputs, inputs_for


def closed_breaks(channel: Channel, inputs: DayInputs) -> dict[int, list[Interval]]:
    """By advertiser, the breaks that are too near one of its spots on the day before or after.

    Either a day's approved version or its newest draft may air, so both count.
    """
    apart = {each.request.advertiser_id: each.separation for each in inputs.requests if each.separation}
    if not apart or not inputs.breaks:
        return {}
    day, reach = inputs.day, max(apart.values())
    eve, morrow = inputs_for(channel, [day.date - ONE_DAY, day.date + ONE_DAY], asked=[]).values()
    newer = channel.schedules.having(UNDECIDED).filter(date=OuterRef("date"), version__gt=OuterRef("version"))
    standing = channel.schedules.filter(Q(status=Status.APPROVED) | Q(~Exists(newer), status=Status.DRAFT))
    closed: dict[int, list[Interval]] = defaultdict(list)
    for other, shift, near in (
        (eve, -eve.day.length, Q(start__gt=eve.day.length - reach)),
        (morrow, day.length, Q(start__lt=2 * reach)),
    ):
        spots = Slot.objects.filter(
            near, schedule__in=standing.filter(date=other.day.date), advertiser__in=apart
        )
        for advertiser, start in spots.values_list("advertiser", "start"):
            opens = shift + (break_at(other.breaks or [], start) or (start,))[0]
            closed[advertiser] += [span for span in inputs.breaks if abs(span[0] - opens) < apart[advertiser]]
    return {advertiser: spans for advertiser, spans in closed.items() if spans}


def break_at(breaks: Sequence[Interval], second: int) -> Interval | None:
    begun = bisect_left(breaks, (second + 1,))
    return breaks[begun - 1] if begun and second < breaks[begun - 1][1] else None
