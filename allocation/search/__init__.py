"""The `best` and `envy-free` methods: local searches, which never give up a promise or a floor."""

from allocation.search.best import best
from allocation.search.envy_free import envy_free
from allocation.search.outcome import Settings

__all__ = ["Settings", "best", "envy_free"]
