"""The compiled search for whole spots. Importing it loads numba, so do that only for a day that needs it."""

from allocation.search.spots.spot_search import place_promised, plan_day, rearrange

__all__ = ["place_promised", "plan_day", "rearrange"]
