"""Getting the compiled code ready before a real day needs it."""

from allocation.methods import allocate
from allocation.problem.day import Advertiser, Problem

_BREAKS = ((0, 60), (100, 160))


def warm_up() -> None:
    """Compile every entry point, or load it from the cache, by planning two tiny days.

    The ceiling takes one path when there is room for all that is asked, and another when there is not.
    """
    for most_spots in (1, 4):
        advertisers = tuple(
            Advertiser(f"{length} s", ((0, 160),), length, whole_spots=True, max_total=most_spots * length)
            for length in (20, 30, 45)
        )
        allocate(Problem(160, advertisers, _BREAKS), effort=0.01)
