"""Counting and removing envy during the general search."""

from allocation.search.envy.moves import EnvyMoves
from allocation.search.envy.tally import Envy
from allocation.search.envy.trimming import trim_all

__all__ = ["Envy", "EnvyMoves", "trim_all"]
