"""What every way of bounding a day returns."""

from typing import NamedTuple

MARGIN = 1 + 1e-11
"""Far more than a mean of logarithms loses to rounding, and far less than one second of airtime adds."""


class Ceiling(NamedTuple):
    nash: float
    fair_shares: tuple[float, ...]
    """Each valuation's seconds in the relaxed optimum, in the order given."""
