"""The `nash` that the day would reach if time were freely divisible.

Without minimum lengths, the possible airtimes are the flows of a network. The fairest of them gives the
poorest group equal shares of all that it can reach, then does the same for the next poorest with what is
left, and so on. Minimum cuts find those groups exactly, in whole numbers (Fujishige, 1980).
Station rules narrow the network's arcs. Pins are ignored, which can only raise the ceiling.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, exp, fsum, lcm

import numpy as np

from allocation.ceiling.bound import MARGIN, Ceiling
from allocation.ceiling.cuts import equal_groups
from allocation.ceiling.network import network
from allocation.paper.valuation import Valuation

MOST_SHARES = 2**32
"""Flows are seconds times shares, and must fit in 64 bits."""


def divisible_ceiling(valuations: Sequence[Valuation]) -> Ceiling:
    shares = np.array(_whole_shares([v.weight for v in valuations]))
    for_a_share = np.empty(len(valuations))
    for members, seconds in equal_groups(network(valuations, shares)):
        for_a_share[members] = seconds / shares[members].sum()
    # Price a second at 1 / for_a_share, and no flow costs more than shares.sum(). The most `nash` that this
    # buys is a bound for any weights. It is the flow's own `nash` unless the shares had to be rounded.
    weights = np.array([float(v.weight) for v in valuations])
    bought = weights * (shares.sum() / weights.sum()) * for_a_share
    nash = exp(fsum(weights * np.log(bought)) / fsum(weights))
    return Ceiling(MARGIN * nash, tuple((shares * for_a_share).tolist()))


def _whole_shares(weights: Sequence[int | Fraction]) -> list[int]:
    """Whole numbers in the proportions of `weights`: exactly, if that keeps them small enough."""
    exact = lcm(*(weight.denominator for weight in weights))
    scale = min(exact, max(1, MOST_SHARES // ceil(sum(weights))))
    return [ceil(weight * scale) for weight in weights]
