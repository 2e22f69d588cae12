"""The `best` and `envy-free` methods: local searches, which put promises first and floors second."""

from allocation.search.best import best
from allocation.search.envy_free import envy_free
from allocation.search.outcome import Settings

__all__ = ["Settings", "best", "envy_free"]
