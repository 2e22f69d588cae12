"""A day as a small flow network: advertisers draw on stretches of time, each of which can be sold once."""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from allocation.ceiling.cuts import SINK, Network, Numbers
from allocation.ceiling.limits import gates
from allocation.intervals import Interval
from allocation.paper.valuation import Valuation

Arcs = tuple[Numbers, Numbers, Numbers]
"""Tails, heads and capacities."""

MOST_RUNS = 40_000
"""Beyond this many separate runs of wanted time, the network is kept small at the price of a looser bound."""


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
