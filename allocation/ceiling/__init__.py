"""The certificate: a `nash` that no schedule exceeds, and the fair shares behind it."""

from collections.abc import Sequence

from allocation.ceiling.bound import Ceiling
from allocation.paper.valuation import Valuation

__all__ = ["Ceiling", "ceiling"]


def ceiling(valuations: Sequence[Valuation]) -> Ceiling:
    """Its `nash` is 0 if nobody takes part."""
    if not valuations:
        return Ceiling(0.0, ())
    # These load numpy and OR-Tools, which a process that only reads schedules can do without.
    from allocation.ceiling.divisible import divisible_ceiling
    from allocation.ceiling.spots import spot_ceiling

    by_spots = spot_ceiling(valuations) if all(v.whole for v in valuations) else None
    if not by_spots:
        return divisible_ceiling(valuations)
    if by_spots.loose and (divisible := divisible_ceiling(valuations)).nash < by_spots.ceiling.nash:
        return divisible
    return by_spots.ceiling
