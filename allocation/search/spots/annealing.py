"""Annealing on the board. One move is a chain: a spot goes into a bin, those in its way look for
another, and whatever room is left over is filled."""

from math import log
from typing import NamedTuple

import numpy as np

from allocation.compiling import compiled, entry_point
from allocation.search.spots.board import FIXED, Board, Numbers
from allocation.search.spots.placing import (
    NOWHERE,
    count,
    find_position,
    is_allowed,
    put,
    take,
    update_appetite,
)
from allocation.search.spots.tuning import EVENNESS, MOVE

_FINE = 2**30


class Prices(NamedTuple):
    """What each gain of a move counts for, in temperatures."""

    worth: float
    evenness: float
    scatter: float
    """A price on scattered room draws odd seconds together, until they can hold a spot."""


@entry_point
def anneal(board: Board, steps: int, relocating: int, prices: Prices) -> None:
    """Keep the moves that gain, and by chance some that lose a little. None that costs a need is kept."""
    trial = board.trial[0]
    _review_owners(board)
    while steps > 0:
        trial.changes = trial.need = trial.work = 0
        trial.worth = trial.evenness = trial.scatter = 0.0
        if not _try_move(board, relocating) or trial.need < 0:
            _undo(board)
        elif trial.need == 0:
            gain = (
                prices.worth * trial.worth + prices.evenness * trial.evenness - prices.scatter * trial.scatter
            )
            if gain < 0 and gain < log((1 + _random(board, _FINE)) / _FINE):
                _undo(board)
        steps -= 1 + trial.work // MOVE.work_per_step


@entry_point
def load(board: Board, options: Numbers, then_fill: bool) -> None:
    """Put on those of these options that are allowed and fit, and perhaps sell whatever room remains."""
    _review_owners(board)
    for option in options:
        board.trial[0].changes = 0
        if board.options[option].bin == FIXED:
            count(board, option, 1)
        else:
            _try_put(board, option)
    for bin_ in range(len(board.bins) if then_fill else 0):
        board.trial[0].changes = 0
        _fill(board, bin_)


@compiled
def _review_owners(board: Board) -> None:
    """Follow new aims, and the number of spots that each owner now has."""
    for who in range(len(board.owners)):
        owner = board.owners[who]
        spots = max(2, owner.spots)
        owner.step = owner.breaks / spots
        owner.spacing_weight = 1 / (owner.step * (spots - 1))
        owner.hour_weight = EVENNESS.spread / min(spots, owner.hours)
        update_appetite(board, who)


@compiled
def _try_move(board: Board, relocating: int) -> bool:
    """Says whether the move came about. Either way, its changes are noted so that they can be undone."""
    option = board.draws[_random(board, len(board.draws))]
    spot = board.options[option]
    owner = board.owners[spot.owner]
    if board.counts[spot.own] >= owner.per_break and not spot.is_approved:
        return False
    if not is_allowed(board, option):
        _evict_clashing(board, option)
    vacated = _vacated_by(board, spot.owner)
    if vacated == NOWHERE and owner.spots and (not owner.appetite or _random(board, 100) < relocating):
        source = board.held[owner.first_level + _random(board, owner.spots)]
        vacated = board.options[source].bin
        if vacated == FIXED or source == option:
            return False
        _take_last(board, source)
    if not (owner.appetite and is_allowed(board, option)):
        return False

    _force_in(board, option)
    _rehouse_evicted(board, spot.owner, vacated)
    for change in board.changes[: board.trial[0].changes]:
        if not change.was_put:
            _fill(board, board.options[change.option].bin)
    return True


@compiled
def _force_in(board: Board, option: int) -> None:
    """Put on an option that is allowed, evicting at random until it fits."""
    bin_ = board.options[option].bin
    while not _try_put(board, option):
        _take(board, bin_, _in_the_way(board, option))


@compiled
def _in_the_way(board: Board, option: int) -> int:
    """The position of a random spot that airs within an option's window, or else near it."""
    spot = board.options[option]
    bin_ = board.bins[spot.bin]
    if not bin_.is_cut:
        return _random(board, bin_.spots)
    time, end = spot.opens + _random(board, spot.closes - spot.opens), bin_.start
    for position in range(bin_.spots):
        other = board.options[board.order[bin_.first_order + position]]
        end = max(end, other.opens) + board.owners[other.owner].length
        if end > time:
            return position
    return int(bin_.spots - 1)


@compiled
def _rehouse_evicted(board: Board, mover: int, vacated: int) -> None:
    """One that finds no room may push its way in somewhere, and so pass the problem on."""
    index = pushes = 0
    while index < board.trial[0].changes:
        change = board.changes[index]
        index += 1
        evicted = board.options[change.option]
        owner = board.owners[evicted.owner]
        if change.was_put or evicted.owner == mover or not owner.appetite:
            continue
        if _rehouse(board, evicted.owner, evicted.bin if vacated == NOWHERE else vacated):
            continue
        if pushes < MOVE.most_pushes and _random(board, 100) < MOVE.pushing:
            pushes += 1
            option = owner.first_option + _random(board, owner.options)
            if board.options[option].bin != FIXED and is_allowed(board, option):
                _force_in(board, option)


@compiled
def _evict_clashing(board: Board, option: int) -> None:
    """Take out competitors in the same break, and the firm's own spots that are too near or too many."""
    spot = board.options[option]
    here, reach = board.bins[spot.bin].break_start, max(1, board.owners[spot.owner].separation)
    bin_ = spot.bin
    while bin_ and here - board.bins[bin_ - 1].break_start < reach:
        bin_ -= 1
    while bin_ < len(board.bins) and board.bins[bin_].break_start - here < reach:
        for position in range(board.bins[bin_].spots - 1, -1, -1):
            other = board.options[board.order[board.bins[bin_].first_order + position]]
            if (
                (other.trade == spot.trade and other.firm != spot.firm)
                or spot.near_from <= other.near < spot.near_until
                or (other.own == spot.own and board.counts[spot.own] >= board.owners[spot.owner].per_break)
            ):
                _take(board, bin_, position)
        bin_ += 1


@compiled
def _vacated_by(board: Board, who: int) -> int:
    """A bin that this owner has left during the trial."""
    for change in range(board.trial[0].changes):
        spot = board.options[board.changes[change].option]
        if spot.owner == who:
            return int(spot.bin)
    return NOWHERE


@compiled
def _rehouse(board: Board, who: int, vacated: int) -> bool:
    """Look for room in the bin that was vacated, and then in a few others."""
    owner = board.owners[who]
    for option in range(_first_option_in(board, who, vacated), owner.first_option + owner.options):
        if board.options[option].bin > vacated:
            break
        if board.options[option].bin == vacated and _try_put(board, option):
            return True
    first = _random(board, owner.options)
    for offset in range(first, first + min(MOVE.tries, owner.options)):
        option = owner.first_option + offset % owner.options
        if board.options[option].bin != FIXED and _try_put(board, option):
            return True
    return False


@compiled
def _first_option_in(board: Board, who: int, bin_: int) -> int:
    """Or the first after it."""
    low = board.owners[who].first_option
    high = low + board.owners[who].options
    while low < high:
        middle = (low + high) // 2
        if board.options[middle].opens < board.bins[bin_].start:
            low = middle + 1
        else:
            high = middle
    return int(low)


@compiled
def _fill(board: Board, index: int) -> None:
    """Add the spots that are wanted most, outright or for their length, until no more fit."""
    bin_ = board.bins[index]
    while bin_.room >= bin_.shortest:
        chosen, most, by_length = NOWHERE, 0.0, _random(board, 2)
        for taker in range(bin_.first_taker, bin_.first_taker + bin_.takers):
            owner = board.owners[board.taker_owners[taker]]
            if owner.appetite and owner.length <= bin_.room:
                option = board.takers[taker]
                merit = (owner.appetite + board.options[option].bonus) / (owner.length if by_length else 1)
                if merit > most and is_allowed(board, option) and find_position(board, option) != NOWHERE:
                    chosen, most = option, merit
        if chosen == NOWHERE:
            return
        _try_put(board, chosen)


@compiled
def _try_put(board: Board, option: int) -> bool:
    if not (board.owners[board.options[option].owner].appetite and is_allowed(board, option)):
        return False
    position = find_position(board, option)
    if position == NOWHERE:
        return False
    put(board, option, position)
    _note(board, option, position, True)
    return True


@compiled
def _take(board: Board, bin_: int, position: int) -> None:
    option = board.order[board.bins[bin_].first_order + position]
    take(board, option, position)
    _note(board, option, position, False)


@compiled
def _take_last(board: Board, option: int) -> None:
    bin_ = board.bins[board.options[option].bin]
    position = bin_.spots - 1
    while board.order[bin_.first_order + position] != option:
        position -= 1
    _take(board, board.options[option].bin, position)


@compiled
def _note(board: Board, option: int, position: int, was_put: bool) -> None:
    change = board.changes[board.trial[0].changes]
    change.option, change.position, change.was_put = option, position, was_put
    board.trial[0].changes += 1


@compiled
def _undo(board: Board) -> None:
    for index in range(board.trial[0].changes - 1, -1, -1):
        change = board.changes[index]
        if change.was_put:
            take(board, change.option, change.position)
        else:
            put(board, change.option, change.position)


@compiled
def _random(board: Board, below: int) -> int:
    """From a linear congruential generator with Knuth's constants, so a seed means the same everywhere."""
    trial = board.trial[0]
    state = np.uint64(trial.random) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    trial.random = np.int64(state)
    return int(np.int64((state >> np.uint64(32)) * np.uint64(below) >> np.uint64(32)))
