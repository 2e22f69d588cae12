"""Counting and removing envy during the general search.

The count takes four bytes for each pair of advertisers, so 100 MB for 5,000. The rest of the search needs
memory in proportion to windows and slots.
"""

from allocation.search.envy.moves import EnvyMoves
from allocation.search.envy.tally import Envy
from allocation.search.envy.trimming import trim_all

__all__ = ["Envy", "EnvyMoves", "trim_all"]
