"""The best that the day would reach if time were freely divisible.

Without minimum lengths, the possible airtimes are the flows of a network. The fairest of them gives the
poorest group equal shares of all that it can reach, then does the same for the next poorest with what is
left, and so on. Minimum cuts find those groups exactly, in whole numbers (Fujishige, 1980). With promises or
balances, a group divides its time so that everyone's last second is worth the same.

Station rules narrow the network's arcs: competitors who want the same part of a break together get no more
of it than one of them could. Pins are ignored, which can only raise the ceiling.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from math import ceil, exp, fsum, lcm

import numpy as np

from allocation.ceiling.bound import MARGIN, Ceiling, from_logarithm
from allocation.ceiling.demand import Amounts, Demand, DemandIn, Numbers
from allocation.ceiling.flow_network import equal_groups, network
from allocation.paper.valuation import Valuation

MOST_SHARES = 2**32
"""Flows are seconds times shares, and must fit in 64 bits."""
PARTS = 2**20
"""Of a second, in which a group's time is divided by price."""
LOG_PRICES, HALVINGS = (-300.0, 50.0), 42


def divisible_ceiling(valuations: Sequence[Valuation], demand_in: DemandIn) -> Ceiling:
    ones = np.ones(len(valuations), np.int64)
    demand = demand_in(ones, 0 * ones)
    if demand.needs_everyone and not demand.promised.any():
        return _by_weight(valuations)
    limits, airtime = np.ceil(demand.most).astype(np.int64), np.empty(len(valuations))
    divide = partial(_by_price, demand, limits)
    for members, parts, _ in equal_groups(network(valuations, limits), divide):
        airtime[members] = parts / PARTS
    # The two parts make up for rounding.
    bound = float(demand.weights @ demand.own_worth(airtime + 2 / PARTS))
    return Ceiling(from_logarithm(bound), tuple(np.minimum(airtime, demand.most).tolist()))


def _by_weight(valuations: Sequence[Valuation]) -> Ceiling:
    shares = np.array(_whole_shares([v.weight for v in valuations]))

    def divide(members: Numbers, seconds: int) -> tuple[Numbers, int]:
        return shares[members] * seconds, int(shares[members].sum())

    limits, for_a_share = np.array([v.most_airtime for v in valuations]), np.empty(len(valuations))
    for members, parts, scale in equal_groups(network(valuations, limits), divide):
        for_a_share[members] = parts // shares[members] / scale
    # Price a second at 1 / for_a_share, and no flow costs more than shares.sum(). The most `nash` that this
    # buys is a bound for any weights. It is the flow's own `nash` unless the shares had to be rounded.
    weights = np.array([float(v.weight) for v in valuations])
    bought = weights * (shares.sum() / weights.sum()) * for_a_share
    nash = exp(fsum(weights * np.log(bought)) / fsum(weights))
    return Ceiling(MARGIN * nash, tuple((shares * for_a_share).tolist()))


def _by_price(demand: Demand, limits: Numbers, members: Numbers, seconds: int) -> tuple[Numbers, int]:
    """Find the price at which these would buy just so many seconds. The undecided split the rest."""
    cheap, dear = LOG_PRICES
    more: Amounts = limits[members].astype(float)
    fewer = np.zeros(len(members))
    for _ in range(HALVINGS if len(members) > 1 and seconds < more.sum() else 0):
        middle = (cheap + dear) / 2
        bought = demand.at(np.full(len(limits), exp(middle)))[members].astype(float)
        if bought.sum() > seconds:
            cheap, more = middle, bought
        else:
            dear, fewer = middle, bought
    amounts = fewer + (more - fewer) * (seconds - fewer.sum()) / (more.sum() - fewer.sum() or 1)
    running = np.round(amounts.cumsum() * PARTS).astype(np.int64)
    running[-1] = seconds * PARTS
    return np.diff(np.minimum(running, running[-1]), prepend=0), PARTS


def _whole_shares(weights: Sequence[int | Fraction]) -> list[int]:
    """Whole numbers in the proportions of `weights`: exactly, if that keeps them small enough."""
    exact = lcm(*(weight.denominator for weight in weights))
    scale = min(exact, max(1, MOST_SHARES // ceil(sum(weights))))
    return [ceil(weight * scale) for weight in weights]
