"""The compiled search for whole spots. Importing it loads numba, so do that only for a day that needs it.

numba compiles `annealing` and `placing`, and checks no array bounds. To debug them, set NUMBA_BOUNDSCHECK=1
with an empty NUMBA_CACHE_DIR, or NUMBA_DISABLE_JIT=1 to run them as plain Python.
"""

from allocation.search.spots.spot_search import place_promised, plan_day, rearrange

__all__ = ["place_promised", "plan_day", "rearrange"]
