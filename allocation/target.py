"""What airtime is worth to an advertiser on a day that keeps balances."""

from math import expm1
from typing import NamedTuple


class Target(NamedTuple):
    """Every second is worth something, and the further the advertiser is behind, the more."""

    seconds: float
    """The airtime that would bring its balance to zero."""
    price: float
    """What one more second is then worth: as much as it would add to the logarithm of its fair share."""
    give: float
    """So many seconds short of the target, a second is worth e times its price."""

    def worth(self, airtime: float) -> float:
        """Zero at the target."""
        return -self.price * self.give * expm1((self.seconds - airtime) / self.give)
