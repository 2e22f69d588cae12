"""The certificate: the `nash` that the day would reach if time were freely divisible.

Without minimum lengths, the possible airtimes are the flows of a network. The fairest of them gives the
poorest group equal shares of all that it can reach, then does the same for the next poorest with what is
left, and so on. Minimum cuts find those groups exactly, in whole numbers (Fujishige, 1980).
Station rules narrow the network's arcs. Pins are ignored, which can only raise the ceiling.
"""

from collections.abc import Sequence
from math import exp, fsum, log

from allocation.paper.valuation import Valuation

# Far more than a mean of logarithms loses to rounding, and far less than one second of airtime adds.
_MARGIN = 1 + 1e-11


def ceiling(valuations: Sequence[Valuation]) -> float:
    """A `nash` that no schedule exceeds; 0 if nobody takes part."""
    if not valuations:
        return 0.0
    # These load OR-Tools, which a process that only reads schedules can do without.
    from allocation.ceiling.cuts import equal_groups
    from allocation.ceiling.network import network

    groups = equal_groups(network(valuations))
    # An advertiser's airtime is its weight times what its group gets for a share.
    logs = [shares * log(seconds / shares) for seconds, shares in groups]
    logs += [v.weight * log(v.weight) for v in valuations]
    return _MARGIN * exp(fsum(logs) / sum(v.weight for v in valuations))
