"""The `best` and `envy-free` methods: one local search, which never gives up a floor."""

from allocation.search.best import best
from allocation.search.envy_free import envy_free
from allocation.search.stages import Terms

__all__ = ["Terms", "best", "envy_free"]
