"""What every way of bounding a day returns."""

from math import exp
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from allocation.ceiling.demand import Amounts

MARGIN = 1 + 1e-11
"""Far more than a mean of logarithms loses to rounding, and far less than one second of airtime adds."""


class Hints(NamedTuple):
    """Where the relaxed optimum of a day of whole spots lies. Prices are in the logarithm of `nash`."""

    spots: "Amounts"
    prices: "Amounts"
    """Of one spot, for each valuation."""
    regrets: "Amounts"
    """By break and valuation, the least that a spot there would take off the ceiling."""


class Ceiling(NamedTuple):
    nash: float
    """On a day that keeps balances, its merit."""
    fair_shares: tuple[float, ...]
    """Each valuation's seconds in the relaxed optimum, in the order given."""
    hints: Hints | None = None


def from_logarithm(bound: float) -> float:
    """Promises that cannot all be kept drive a bound down without limit, but it must stay above zero."""
    return MARGIN * exp(max(bound, -300))
