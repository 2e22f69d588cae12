"""The `best` and `envy-free` methods: simulated annealing, which puts promises first and floors second.

A day of whole spots in short breaks gets `best` from the compiled search in `spots`. Any other day, and
`envy-free`, gets `general_search`, which asks the compiled one to place promised spots first and to
rearrange whole spots afterwards. On a day that keeps balances, read merit wherever `nash` is written.
"""

from allocation.search.best import best
from allocation.search.envy_free import envy_free
from allocation.search.outcome import Settings

__all__ = ["Settings", "best", "envy_free"]
