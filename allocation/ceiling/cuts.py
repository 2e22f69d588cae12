"""The fairest flow through any network, found by cutting it into poorer and richer parts."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from ortools.graph.python.max_flow import SimpleMaxFlow

Numbers = NDArray[np.int64]
Mask = NDArray[np.bool_]

SOURCE, SINK = 0, 1


@dataclass(frozen=True)
class Network:
    """Arcs that carry seconds towards the sink. `shares` is, for each node, its claim on the flow.

    `claimants` numbers the nodes that have a claim, and is how they are known in any part of the network.
    """

    tails: Numbers
    heads: Numbers
    capacities: Numbers
    shares: Numbers
    claimants: Numbers


def equal_groups(network: Network) -> Iterator[tuple[Numbers, int]]:
    """The claimants and the seconds of each group whose members get the same for a share."""
    everything = int(network.capacities[network.heads == SINK].sum())
    _, reached = _cut(network, seconds=everything + 1, shares=1)
    pending = [_contract(network, reached, rest=SINK)]
    while pending:
        part = pending.pop()
        room = int(part.capacities[part.heads == SINK].sum())
        seconds = room - int(part.capacities[part.tails == SOURCE].sum())
        shares = int(part.shares.sum())
        flow, poorer = _cut(part, seconds, shares)
        if flow == room * shares:
            yield part.claimants, seconds
        else:
            pending += [_contract(part, poorer, rest=SINK), _contract(part, ~poorer, rest=SOURCE)]


def _cut(network: Network, seconds: int, shares: int) -> tuple[int, Mask]:
    """Offer each share `seconds / shares`: the flow, times `shares`, and the nodes behind the bottleneck."""
    claimants = np.flatnonzero(network.shares)
    solver = SimpleMaxFlow()
    solver.add_arcs_with_capacity(network.tails, network.heads, network.capacities * shares)
    solver.add_arcs_with_capacity(
        np.full_like(claimants, SOURCE), claimants, network.shares[claimants] * seconds
    )
    if (status := solver.solve(SOURCE, SINK)) != solver.OPTIMAL:
        raise RuntimeError(f"The ceiling could not be worked out: {status.name}")
    behind = np.zeros(len(network.shares), dtype=bool)
    behind[solver.get_source_side_min_cut()] = True
    return solver.optimal_flow(), behind


def _contract(network: Network, keep: Mask, rest: int) -> Network:
    """The network of the nodes in `keep`, with all the others merged into `rest`: the source or the sink."""
    keep = keep.copy()
    keep[[SOURCE, SINK]] = True
    renumbered = np.where(keep, keep.cumsum() - 1, rest)
    tails, heads = renumbered[network.tails], renumbered[network.heads]
    open_arcs = (tails != SINK) & (heads != SOURCE) & ((tails != SOURCE) | (heads != SINK))
    arcs = tails[open_arcs], heads[open_arcs], network.capacities[open_arcs]
    return Network(*arcs, network.shares[keep], network.claimants[keep[network.shares > 0]])
