"""Putting one spot on the board and taking it off. Every change adds to the gains of the trial."""

from math import sqrt

from allocation.compiling import compiled
from allocation.search.spots.board import FIXED, Board

NOWHERE = -1
URGENT = 1000.0
"""A spot that meets a need is wanted more than any that only adds worth."""


@compiled
def is_allowed(board: Board, option: int) -> bool:
    """Whether the limit for a break, competitors and separation leave this option open."""
    spot, counts = board.options[option], board.counts
    return bool(
        counts[spot.own] < board.owners[spot.owner].per_break
        and counts[spot.trade] == counts[spot.firm]
        and counts[spot.near] == 0
    )


@compiled
def find_position(board: Board, option: int) -> int:
    """The last place in its bin's order at which a spot fits, if the others slide within their windows."""
    spot = board.options[option]
    bin_, length = board.bins[spot.bin], board.owners[spot.owner].length
    if bin_.room < length:
        return NOWHERE
    if not bin_.is_cut:
        return int(bin_.spots)
    board.trial[0].work += bin_.spots
    board.ends[0] = bin_.start
    for position in range(bin_.spots):
        other = board.options[board.order[bin_.first_order + position]]
        board.ends[position + 1] = max(board.ends[position], other.opens) + board.owners[other.owner].length
    latest = bin_.end
    for position in range(bin_.spots, -1, -1):
        if max(board.ends[position], spot.opens) + length <= min(latest, spot.closes):
            return position
        if position:
            other = board.options[board.order[bin_.first_order + position - 1]]
            latest = min(latest, other.closes) - board.owners[other.owner].length
    return NOWHERE


@compiled
def put(board: Board, option: int, position: int) -> None:
    bin_ = board.bins[board.options[option].bin]
    for place in range(bin_.first_order + bin_.spots, bin_.first_order + position, -1):
        board.order[place] = board.order[place - 1]
    board.order[bin_.first_order + position] = option
    count(board, option, 1)


@compiled
def take(board: Board, option: int, position: int) -> None:
    bin_ = board.bins[board.options[option].bin]
    for place in range(bin_.first_order + position, bin_.first_order + bin_.spots - 1):
        board.order[place] = board.order[place + 1]
    count(board, option, -1)


@compiled
def count(board: Board, option: int, change: int) -> None:
    """Bring everything but the bin's order up to date for one spot more or fewer."""
    spot, trial = board.options[option], board.trial[0]
    owner = board.owners[spot.owner]
    board.counts[spot.own] += change
    board.counts[spot.trade] += change
    board.counts[spot.firm] += change
    for near in range(spot.near_from, spot.near_until):
        board.counts[near] += change
    if spot.bin != FIXED:
        bin_ = board.bins[spot.bin]
        bin_.spots += change
        bin_.room -= change * owner.length
        trial.scatter += sqrt(bin_.room) - sqrt(bin_.room + change * owner.length)
        spare = bin_.room - bin_.usual_room
        trial.evenness += bin_.level_weight * ((spare + change * owner.length) ** 2 - spare**2)

    trial.work += owner.spots
    level = owner.first_level + owner.spots
    trial.need += board.need[level + change] - board.need[level]
    trial.worth += board.worth[level + change] - board.worth[level] + change * spot.bonus
    trial.evenness += _hold(board, option) if change > 0 else -_let_go(board, option)
    update_appetite(board, spot.owner)


@compiled
def update_appetite(board: Board, who: int) -> None:
    """How much an owner wants one more spot. It is zero if the owner can take no more."""
    owner = board.owners[who]
    level = owner.first_level + owner.spots
    need, worth = board.need[level + 1] - board.need[level], board.worth[level + 1] - board.worth[level]
    owner.appetite = URGENT * need + worth


@compiled
def _hold(board: Board, option: int) -> float:
    owner = board.owners[board.options[option].owner]
    place = owner.first_level + owner.spots
    while place > owner.first_level and board.held[place - 1] > option:
        board.held[place] = board.held[place - 1]
        place -= 1
    board.held[place] = option
    owner.spots += 1
    return _evenness_of(board, place)


@compiled
def _let_go(board: Board, option: int) -> float:
    owner = board.owners[board.options[option].owner]
    place = owner.first_level
    while board.held[place] != option:
        place += 1
    evenness = _evenness_of(board, place)
    owner.spots -= 1
    for later in range(place, owner.first_level + owner.spots):
        board.held[later] = board.held[later + 1]
    return evenness


@compiled
def _evenness_of(board: Board, place: int) -> float:
    """What the spot at a place in `held` adds to its owner's spacing, spread and rotation."""
    held = board.held
    owner = board.owners[board.options[held[place]].owner]
    has_earlier, has_later = place > owner.first_level, place + 1 < owner.first_level + owner.spots
    added = -_staleness(board, place)
    if has_earlier:
        added += _distance(board, held[place - 1], held[place])
    if has_later:
        added += _distance(board, held[place], held[place + 1])
    if has_earlier and has_later:
        added -= _distance(board, held[place - 1], held[place + 1])
    return added


@compiled
def _staleness(board: Board, place: int) -> float:
    """Against its owner's earlier days, and against the other spots of this one."""
    spot = board.options[board.held[place]]
    owner, nearness = board.owners[spot.owner], 0.0
    if owner.rotation_weight:
        for other in range(owner.first_level, owner.first_level + owner.spots):
            if other != place:
                apart = abs(board.options[board.held[other]].phase - spot.phase)
                nearness += apart * (apart - 1) + 1 / 6  # `rotation`'s term for a pair, with a mean of zero
    return float(spot.staleness + owner.rotation_weight * nearness)


@compiled
def _distance(board: Board, earlier: int, later: int) -> float:
    """Spacing and spread are both sums over an owner's spots that follow each other. This is one term."""
    first, second = board.options[earlier], board.options[later]
    owner = board.owners[first.owner]
    spacing = min(second.nth_break - first.nth_break, owner.step)
    spread = owner.hour_weight if second.hour != first.hour else 0.0
    return float(owner.spacing_weight * spacing + spread)
