"""A day as a small flow network: advertisers draw on stretches of time, each of which can be sold once.

The fairest flow through it is found by cutting it into poorer and richer parts.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, groupby

import numpy as np
from numpy.typing import NDArray
from ortools.graph.python.max_flow import SimpleMaxFlow

from allocation.intervals import Interval, total
from allocation.paper.valuation import Valuation

Numbers = NDArray[np.int64]
Mask = NDArray[np.bool_]

Divide = Callable[[Numbers, int], tuple[Numbers, int]]
"""How these claimants would best divide so many seconds: the parts of each, and the parts in a second."""

SOURCE, SINK = 0, 1

MOST_GATED = 100_000
"""Rules apply break by break while those with whole spots or a category have no more wanted intervals.

Beyond that, only each advertiser's total is limited: a looser bound.
"""

Arcs = tuple[Numbers, Numbers, Numbers]
"""Tails, heads and capacities."""

MOST_RUNS = 40_000
"""Without station rules the bound is exact up to this many separate runs of wanted time.

A window that takes in many breaks is usually one run. Beyond it, the narrowest gaps between an advertiser's
runs count as wanted: still a bound, but looser.
"""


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


@dataclass(frozen=True)
class Gate:
    """A way in to `wanted`. `entries` holds, for each advertiser by position, the most that it can draw."""

    wanted: Sequence[Interval]
    entries: dict[int, int]
    capacity: int


def gates(valuations: Sequence[Valuation]) -> list[Gate]:
    """Station rules as arcs between the advertisers and the time that they want.

    One for each advertiser that no rule limits within a break; the others share gates break by break.
    """
    ruled = {who for who, v in enumerate(valuations) if v.whole or v.category}
    if sum(len(valuations[who].wanted) for who in ruled) > MOST_GATED:
        ruled = set()
    ways = []
    shared: dict[tuple[str | None, tuple[Interval, ...]], dict[int, int]] = defaultdict(dict)
    known: dict[Hashable, list[tuple[tuple[Interval, ...], int]]] = {}  # many ask alike
    for who, valuation in enumerate(valuations):
        if who in ruled:
            asks = tuple(valuation.wanted), valuation.whole, valuation.min_length, valuation.per_break
            for parts, most in known.get(asks) or known.setdefault(asks, list(_by_break(valuation))):
                shared[valuation.category, parts][who] = most
        else:
            ways.append(Gate(valuation.wanted, {who: valuation.usable}, valuation.usable))
    for (category, parts), entries in shared.items():
        together = _largest_firm(entries, valuations) if category else sum(entries.values())
        ways.append(Gate(parts, entries, min(together, total(parts))))
    return ways


def _by_break(valuation: Valuation) -> Iterator[tuple[tuple[Interval, ...], int]]:
    """Its wanted time in each break, with the most seconds that it may air there."""
    least = valuation.min_length
    for _, group in groupby(valuation.wanted, lambda part: valuation.break_of(part[0])):
        parts = tuple(group)
        if valuation.whole:
            spots = sum((end - start) // least for start, end in parts)
            yield parts, least * min(spots, valuation.per_break or spots)
        else:
            yield parts, total(parts)


def _largest_firm(entries: dict[int, int], valuations: Sequence[Valuation]) -> int:
    """Of competitors only one firm is heard, so together they draw no more than the largest could."""
    draws: dict[str, int] = defaultdict(int)
    for who, most in entries.items():
        draws[valuations[who].firm] += most
    return max(draws.values())


def network(valuations: Sequence[Valuation], most: Numbers) -> Network:
    """Seconds flow from each advertiser through its daily limit, `most`, and gates into the tree of time.

    After the tree's nodes come the gates' exits, their entrances, the daily limits and the advertisers.
    """
    ways = gates(valuations)
    size, arcs = _tree(_runs([gate.wanted for gate in ways]))
    exits = size + np.arange(len(ways))
    entrances = exits + len(ways)
    limits = size + 2 * len(ways) + np.arange(len(valuations))
    entries = [(who, way, most) for way, gate in enumerate(ways) for who, most in gate.entries.items()]
    drawers, entered, draws = np.array(entries).T
    arcs += [
        (entrances, exits, np.array([gate.capacity for gate in ways])),
        (limits[drawers], entrances[entered], draws),
        (limits + len(valuations), limits, most),
    ]
    tails, heads, capacities = (np.concatenate(column) for column in zip(*arcs, strict=True))
    claims = np.arange(limits[-1] + 1 + SINK + len(valuations)) > limits[-1] + SINK
    # The tree counts from 1, with 0 for the sink; adding SINK makes room for the source.
    return Network(tails + SINK, heads + SINK, capacities, claims, np.arange(len(valuations)))


def _tree(runs: list[Numbers]) -> tuple[int, list[Arcs]]:
    """Time as a binary tree of stretches, so that a run needs few arcs however many stretches it covers.

    Node k has the children 2k and 2k + 1. Gives the tree's size and arcs, with those that lead into it from
    one further node for each entry of `runs`.
    """
    owners = np.repeat(np.arange(len(runs)), [len(own) for own in runs])
    starts, ends = np.concatenate(runs).T
    edges = np.union1d(starts, ends)
    leaves = len(edges) - 1
    size = 2 * leaves
    seconds = [0] * leaves + np.diff(edges).tolist()
    for node in range(leaves - 1, 0, -1):
        seconds[node] = seconds[2 * node] + seconds[2 * node + 1]
    room = np.array(seconds)

    children, stretches = np.arange(2, size), np.arange(leaves, size)
    first, last = edges.searchsorted(starts) + leaves, edges.searchsorted(ends) + leaves
    links = [(children // 2, children), *_covering(owners + size, first, last)]
    arcs = [(tails, heads, room[heads]) for tails, heads in links]
    return size, [*arcs, (stretches, np.zeros_like(stretches), room[stretches])]


def _covering(owners: Numbers, first: Numbers, last: Numbers) -> Iterator[tuple[Numbers, Numbers]]:
    """Arcs from each owner to the few nodes that together hold the leaves from `first` up to `last`."""
    while len(owners):
        # A node at either end is taken whole if its sibling lies outside the run; the rest go up a level.
        left, right = first % 2 == 1, last % 2 == 1
        yield owners[left], first[left]
        yield owners[right], last[right] - 1
        first, last = (first + 1) // 2, last // 2
        more = first < last
        owners, first, last = owners[more], first[more], last[more]


def _runs(wants: Sequence[Sequence[Interval]]) -> list[Numbers]:
    """Everyone's wanted time on a clock that stops while nobody wants it, which joins break to break."""
    distinct = dict.fromkeys(map(tuple, wants))
    wanted = [np.fromiter(chain.from_iterable(own), np.int64).reshape(-1, 2) for own in distinct]
    change = np.zeros(max(own[-1, 1] for own in wanted) + 1, dtype=np.int64)
    for own in wanted:
        change[own[:, 0]] += 1
        change[own[:, 1]] -= 1
    clock = np.concatenate([[0], (change.cumsum() > 0).cumsum()])
    joined = {key: _joined(clock[own], up_to=0) for key, own in zip(distinct, wanted, strict=True)}
    runs = [joined[tuple(own)] for own in wants]
    count = sum(map(len, runs))
    if (excess := min(count - len(runs), count - MOST_RUNS)) <= 0:
        return runs
    gaps = np.concatenate([_gaps(own) for own in runs])
    # Wanting more can only raise the ceiling, and the narrowest gaps add the least.
    gaps.partition(excess - 1)
    return [_joined(own, up_to=gaps[excess - 1]) for own in runs]


def _gaps(runs: Numbers) -> Numbers:
    return runs[1:, 0] - runs[:-1, 1]


def _joined(runs: Numbers, up_to: int) -> Numbers:
    """The runs, with every gap of at most `up_to` seconds filled in."""
    kept = np.flatnonzero(_gaps(runs) > up_to)
    return np.column_stack([runs[np.append(0, kept + 1), 0], runs[np.append(kept, -1), 1]])
