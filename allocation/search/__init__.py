"""The `best` and `envy-free` methods: one local search, which never gives up a floor."""

from allocation.search.best import best
from allocation.search.envy_free import envy_free
from allocation.search.stages import Settings

__all__ = ["Settings", "best", "envy_free"]
