"""Choosing the tighter of two ways to relax a day.

A day with whole spots has the bound of `spots`, unless it is too large, no blend serves everyone, or the
solver fails. Other days have that of `divisible`. Where some slots have any length, windows cut many breaks,
or the best blend stays far below its bound, both are worked out and the lower counts. If every advertiser can
have its daily limit, the ceiling is exactly that.

They load numpy and OR-Tools, which a process that only reads schedules can do without, so they are imported
when they are needed.
"""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from allocation.ceiling.bound import Ceiling
from allocation.paper.valuation import Valuation

if TYPE_CHECKING:
    from allocation.ceiling.demand import DemandIn


def ceiling(valuations: Sequence[Valuation]) -> Ceiling:
    """For the schedules that keep the promises. It is 0 if nobody takes part."""
    if not valuations:
        return Ceiling(0.0, ())
    from allocation.ceiling.demand import of_the_day

    return _tighter(valuations, partial(of_the_day, valuations))


def fairest_blend(
    valuations: Sequence[Valuation], stakes: Sequence[float], limits: Sequence[float]
) -> tuple[float, ...]:
    """The mean seconds, within `limits`, that have the highest geometric mean when weighted by `stakes`."""
    if not valuations:
        return ()
    from allocation.ceiling.demand import of_the_blend

    return _tighter(valuations, partial(of_the_blend, valuations, stakes, limits)).fair_shares


def _tighter(valuations: Sequence[Valuation], demand_in: "DemandIn") -> Ceiling:
    from allocation.ceiling.divisible import divisible_ceiling
    from allocation.ceiling.spots import spot_ceiling

    by_spots = spot_ceiling(valuations, demand_in) if any(v.whole for v in valuations) else None
    if not by_spots:
        return divisible_ceiling(valuations, demand_in)
    if not by_spots.loose:
        return by_spots.ceiling
    return min(by_spots.ceiling, divisible_ceiling(valuations, demand_in), key=lambda bound: bound.nash)
