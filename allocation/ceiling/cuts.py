"""The fairest flow through any network, found by cutting it into poorer and richer parts."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from ortools.graph.python.max_flow import SimpleMaxFlow

Numbers = NDArray[np.int64]
Mask = NDArray[np.bool_]

Divide = Callable[[Numbers, int], tuple[Numbers, int]]
"""How these claimants would best divide so many seconds: the parts of each, and the parts in a second."""

SOURCE, SINK = 0, 1


@dataclass(frozen=True)
class Network:
    """Arcs that carry seconds towards the sink. `claims` marks the nodes that draw on the flow.

    `claimants` numbers those nodes, and is how they are known in any part of the network.
    """

    tails: Numbers
    heads: Numbers
    capacities: Numbers
    claims: Mask
    claimants: Numbers


def equal_groups(network: Network, divide: Divide) -> Iterator[tuple[Numbers, Numbers, int]]:
    """Each group of claimants that can divide its time as it likes, and what `divide` made of that."""
    everything = int(network.capacities[network.heads == SINK].sum())
    _, reached = _cut(network, np.full_like(network.claimants, everything + 1), scale=1)
    pending = [_contract(network, reached, rest=SINK)]
    while pending:
        part = pending.pop()
        room = int(part.capacities[part.heads == SINK].sum())
        parts, scale = divide(part.claimants, room - int(part.capacities[part.tails == SOURCE].sum()))
        flow, poorer = _cut(part, parts, scale)
        if flow == room * scale:
            yield part.claimants, parts, scale
        else:
            pending += [_contract(part, poorer, rest=SINK), _contract(part, ~poorer, rest=SOURCE)]


def _cut(network: Network, parts: Numbers, scale: int) -> tuple[int, Mask]:
    """Offer the claimants these parts: the flow, in parts, and the nodes behind the bottleneck."""
    claimants = np.flatnonzero(network.claims)
    solver = SimpleMaxFlow()
    solver.add_arcs_with_capacity(network.tails, network.heads, network.capacities * scale)
    solver.add_arcs_with_capacity(np.full_like(claimants, SOURCE), claimants, parts)
    if (status := solver.solve(SOURCE, SINK)) != solver.OPTIMAL:
        raise RuntimeError(f"The ceiling could not be worked out: {status.name}")
    behind = np.zeros(len(network.claims), dtype=bool)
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
    return Network(*arcs, network.claims[keep], network.claimants[keep[network.claims]])
