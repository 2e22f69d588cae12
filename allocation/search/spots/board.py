"""A day of whole spots as arrays, which is how compiled code can work on it.

A *bin* is a stretch of a break that no pin or other fixed slot holds. An *option* is a place where one
advertiser's spot could go: a bin, and a window in it. A bin holds a list of options, in the order in
which they air. Their times follow from that order, so the search never has to work them out.
"""

from bisect import bisect_right
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from allocation.intervals import Interval, merge, subtract
from allocation.paper.valuation import Pieces, Valuation
from allocation.search.spots.tuning import MOVE
from allocation.search.station_rules import numbered

Records = NDArray[Any]
Numbers = NDArray[np.int64]

HOUR = 3600
FIXED = -1
"""The bin of an option that stands for a pin, or for a slot of any length. It counts, but cannot move."""
DRAWS = 4
"""The mean number of times that an option stands among the draws."""
CHANGES_PER_PLACE = 3 * (1 + MOVE.most_pushes)
"""A move, and each of its pushes, evicts, rehouses and fills at most a board full."""


def _record(whole: str, real: str = "") -> np.dtype[Any]:
    fields = [(name, np.int64) for name in whole.split()] + [(name, np.float64) for name in real.split()]
    return np.dtype((np.record, fields))


# A field called first_x says where this record's part of an array begins.
OWNER = _record(
    "length per_break separation first_option options "
    "spots most first_level "  # how many it has and may have; its part of `held`, `need` and `worth`
    "breaks hours",  # how many of each it wants
    "appetite "  # how much it wants one more spot
    "step spacing_weight hour_weight "  # the even distance between its spots, in breaks, and what it counts
    "rotation_weight",  # see `rotation`, as for `phase`, `staleness` and `usual_room`
)
OPTION = _record(
    "owner bin opens closes hour is_approved "
    "nth_break "  # counting only the breaks that its owner wants
    "own trade firm "  # in `counts`: this break's spots of its owner, its category, and its firm in that
    "near near_from near_until",  # in `counts`: its firm's spots too near this break; the breaks it closes
    "bonus "  # what it adds to the worth of a spot, as for keeping an approved one
    "phase staleness",
)
BIN = _record(
    "start end break_start room first_order spots first_taker takers shortest is_cut",
    "usual_room level_weight",
)
CHANGE = _record("option position was_put")
TRIAL = _record("changes need work random", "worth evenness scatter")


class Board(NamedTuple):
    owners: Records
    options: Records
    """In order of owner, then of time."""
    bins: Records
    takers: Numbers
    """The options of each bin."""
    taker_owners: Numbers
    """Whose each of those is. Most want no more, and this tells so without a look at the option."""
    draws: Numbers
    """The options that a move picks from. The more often one is here, the more often it is tried."""
    order: Numbers
    """The options that each bin holds."""
    held: Numbers
    """The options that each owner holds, in order of time."""
    counts: Numbers
    """Spots in each break by owner, category and firm, and spots near each break by firm."""
    need: Numbers
    """For each owner and number of spots, the aims that may never be given up."""
    worth: NDArray[np.float64]
    """For each owner and number of spots, the aims that annealing may trade."""
    trial: Records
    """One record: what the move on trial has done and cost so far, and the state of the random numbers."""
    changes: Records
    ends: Numbers
    """Room to work out when the spots of one bin end."""


def build(valuations: Sequence[Valuation], fixed: Pieces, seed: int) -> Board:
    """An empty board for the whole spots, around the `fixed` slots. Its aims are still to be set."""
    taken = merge(slot for own in fixed for slot in own)
    windows = [_open_windows(v, taken) for v in valuations]
    spans = np.array(merge(window for own in windows for window in own), np.int64).reshape(-1, 2)
    break_starts = np.array([start for start, _ in valuations[0].offered])
    options = _options(valuations, windows, fixed, spans[:, 0])
    counts = _counts(valuations, options, break_starts)
    owners = _owners(valuations, options, fixed, break_starts)
    takers = np.flatnonzero(options["bin"] != FIXED)
    takers = takers[np.argsort(options["bin"][takers], kind="stable")]
    bins = _bins(spans, break_starts, options[takers], owners)

    places = (bins["room"] // bins["shortest"]) + 1
    bins["first_order"] = _firsts(places)
    levels = owners["most"] + 2  # from no spot to one more than the most
    owners["first_level"] = _firsts(levels)
    trial = np.zeros(1, TRIAL)
    trial["random"] = seed
    return Board(
        owners,
        options,
        bins,
        takers,
        taker_owners=options["owner"][takers],
        draws=takers.repeat(DRAWS),
        order=np.zeros(places.sum(), np.int64),
        held=np.zeros(levels.sum(), np.int64),
        counts=counts,
        need=np.zeros(levels.sum(), np.int64),
        worth=np.zeros(levels.sum()),
        trial=trial,
        changes=np.zeros(CHANGES_PER_PLACE * (places.sum() + 1), CHANGE),
        ends=np.zeros(places.max(initial=0) + 1, np.int64),
    )


def save(board: Board) -> list[Numbers]:
    """A copy of everything that a move changes."""
    return [array.copy() for array in _changing(board)]


def restore(board: Board, saved: list[Numbers]) -> None:
    for array, copy in zip(_changing(board), saved, strict=True):
        array[:] = copy


def _changing(board: Board) -> list[Numbers]:
    """As plain numbers, which numpy copies much faster than records."""
    return [board.owners.view(np.int64), board.bins.view(np.int64), board.order, board.held, board.counts]


def options_for(board: Board, pieces: Pieces) -> Numbers:
    """The narrowest option around each of these spots that has one, in order of time."""
    opens, closes, bins = (board.options[field].tolist() for field in ("opens", "closes", "bin"))
    firsts = board.owners["first_option"].tolist()
    found = []
    for first, count, piece in zip(firsts, board.owners["options"].tolist(), pieces, strict=True):
        for start, end in piece:
            begun = range(bisect_right(opens, start, first, first + count) - 1, first - 1, -1)
            option = next((o for o in begun if end <= closes[o] and bins[o] != FIXED), None)
            if option is not None:
                found.append((start, option))
    return np.array([option for _, option in sorted(found)], np.int64)


def _open_windows(valuation: Valuation, taken: list[Interval]) -> list[Interval]:
    if not valuation.whole:
        return []
    return valuation.parts(subtract(valuation.wanted, taken)) if taken else valuation.wanted


def _options(valuations: Sequence[Valuation], windows: Pieces, fixed: Pieces, bin_starts: Numbers) -> Records:
    """Every window, every fixed slot, and every approved spot as a window that is exactly its length."""
    rows = []
    for owner, valuation in enumerate(valuations):
        rows += [(owner, *window, 0, 0) for window in windows[owner]]
        rows += [(owner, *slot, 1, 0) for slot in fixed[owner]]
        rows += [(owner, *spot, 0, 1) for spot in _still_allowed(valuation, windows[owner])]
    owners, opens, closes, is_fixed, is_approved = np.array(rows, np.int64).reshape(-1, 5).T
    options = np.zeros(len(rows), OPTION)
    options["owner"], options["opens"], options["closes"] = owners, opens, closes
    options["bin"] = np.where(is_fixed, FIXED, bin_starts.searchsorted(opens, "right") - 1)
    options["hour"], options["is_approved"] = opens // HOUR, is_approved
    return options[np.lexsort((is_approved, opens, owners))]


def _still_allowed(valuation: Valuation, windows: list[Interval]) -> list[Interval]:
    return [
        (start, end)
        for start, end in sorted(set(valuation.advertiser.previous))
        if end - start == valuation.min_length
        and (after := bisect_right(windows, (start + 1,)))
        and end <= windows[after - 1][1]
    ]


def _counts(valuations: Sequence[Valuation], options: Records, break_starts: Numbers) -> Numbers:
    """Give each option its counters, and return them all at zero. Options that limit each other share one."""
    owners, breaks = options["owner"], break_starts.searchsorted(options["opens"], "right") - 1
    trades = [v.category or owner for owner, v in enumerate(valuations)]
    groups: dict[str, Sequence[Hashable]] = {
        "own": range(len(valuations)),
        "trade": trades,
        "firm": [(trade, v.firm) for trade, v in zip(trades, valuations, strict=True)],
    }
    size = 1  # counter 0 stays at zero, for those that need no separation
    for field, keys in groups.items():
        group = np.array(numbered(keys))[owners]
        cells, places = np.unique(group * len(break_starts) + breaks, return_inverse=True)
        options[field] = size + places
        size += len(cells)

    # A firm with a separation has a counter for every break, since one spot closes a run of them.
    firms = np.array(numbered([None, *(v.firm if v.separation else None for v in valuations)])[1:])
    apart = np.array([v.separation for v in valuations])[owners]
    rows, starts = size + (firms[owners] - 1) * len(break_starts), break_starts[breaks]
    options["near"] = np.where(apart, rows + breaks, 0)
    options["near_from"] = np.where(apart, rows + break_starts.searchsorted(starts - apart, "right"), 0)
    options["near_until"] = np.where(apart, rows + break_starts.searchsorted(starts + apart), 0)
    return np.zeros(size + firms.max() * len(break_starts), np.int64)


def _owners(
    valuations: Sequence[Valuation], options: Records, fixed: Pieces, break_starts: Numbers
) -> Records:
    owners = np.zeros(len(valuations), OWNER)
    owners["length"] = [v.min_length for v in valuations]
    owners["per_break"] = [min(v.per_break or v.usable, v.usable) for v in valuations]
    owners["most"] = [
        v.most_airtime // v.min_length if v.whole else len(own)
        for v, own in zip(valuations, fixed, strict=True)
    ]
    owners["separation"] = [v.separation for v in valuations]
    owners["options"] = np.bincount(options["owner"], minlength=len(owners))
    owners["first_option"] = _firsts(owners["options"])

    # Spacing is counted in the breaks that an owner wants, and spread in the hours.
    wanting = np.repeat(np.arange(len(owners)), [len(v.wanted) for v in valuations])
    starts = np.array([start for v in valuations for start, _ in v.wanted])
    wanted = np.unique(wanting * len(break_starts) + break_starts.searchsorted(starts, "right") - 1)
    breaks = break_starts.searchsorted(options["opens"], "right") - 1
    options["nth_break"] = wanted.searchsorted(options["owner"] * len(break_starts) + breaks)
    owners["breaks"] = np.bincount(wanted // len(break_starts))
    hours = starts.max() // HOUR + 1
    owners["hours"] = np.bincount(np.unique(wanting * hours + starts // HOUR) // hours)
    return owners


def _bins(spans: Numbers, break_starts: Numbers, options: Records, owners: Records) -> Records:
    """`options` are those that can move, in order of bin."""
    bins = np.zeros(len(spans), BIN)
    bins["start"], bins["end"] = spans.T
    bins["room"] = bins["end"] - bins["start"]
    bins["break_start"] = break_starts[break_starts.searchsorted(bins["start"], "right") - 1]
    bins["takers"] = np.bincount(options["bin"], minlength=len(bins))
    bins["first_taker"] = firsts = _firsts(bins["takers"])
    bins["shortest"] = np.minimum.reduceat(owners["length"][options["owner"]], firsts)
    bins["is_cut"] = np.minimum.reduceat(options["closes"] - options["opens"], firsts) < bins["room"]
    return bins


def _firsts(sizes: Numbers) -> Numbers:
    firsts: Numbers = sizes.cumsum() - sizes
    return firsts
