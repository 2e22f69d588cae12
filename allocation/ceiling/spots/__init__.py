"""A tight ceiling for a day with whole spots, by column generation.

Put any price on each advertiser's spots. No schedule is worth more than what the advertisers would gain by
buying freely, plus what the station would take by filling each break as dearly as it can. `market` works
that out, and is all that the bound rests on. The rest looks for prices that make it low: first by small
steps, then from a linear programme that blends the fillings met on the way. Its blend is the fair shares.

The prices also hint at which spots a good schedule has. Promised spots are made dear, so that the bound holds
for the schedules that keep them.
"""

from collections.abc import Sequence
from typing import NamedTuple

from allocation.ceiling.bound import Ceiling
from allocation.ceiling.demand import DemandIn
from allocation.ceiling.spots import tuning
from allocation.ceiling.spots.counted_day import counted
from allocation.paper.valuation import Valuation


class SpotCeiling(NamedTuple):
    ceiling: Ceiling
    loose: bool
    """Whether the divisible ceiling is worth trying too."""


def spot_ceiling(valuations: Sequence[Valuation], demand_in: DemandIn) -> SpotCeiling | None:
    """None if the day is too large, if no way was found to serve everyone, or if the solver fails."""
    if len(valuations) > tuning.MOST_ADVERTISERS or len(valuations[0].offered) > tuning.MOST_BREAKS:
        return None
    day = counted(valuations, demand_in)
    if day.cells > tuning.MOST_CELLS or (day.demand.needs_everyone and day.overfull):
        return None
    # This loads numba, which the days turned away above can do without.
    from allocation.ceiling.spots.column_generation import generate_columns, tightened

    if not (found := generate_columns(day)):
        return None
    ceiling, gap = found
    ceiling = ceiling._replace(nash=tightened(day, ceiling))
    if not all(v.whole for v in valuations):
        # Its spots are arranged around slots that stay, so hints would mislead; and it has been rounded.
        return SpotCeiling(ceiling._replace(hints=None), loose=True)
    return SpotCeiling(ceiling, loose=gap > tuning.MOST_GAP or day.cut > tuning.MOST_CUT)
