"""The certificate, which no schedule exceeds, and the fair shares. Both come from relaxing the day."""

from allocation.ceiling.bound import Ceiling
from allocation.ceiling.tighter_bound import ceiling, fairest_blend

__all__ = ["Ceiling", "ceiling", "fairest_blend"]
