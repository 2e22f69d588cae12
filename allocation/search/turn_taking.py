"""The last exchange, between advertisers whose requests are alike. Turns by `owed` rest on it."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from itertools import product

from allocation.intervals import Interval, total
from allocation.paper.valuation import Pieces, Valuation
from allocation.search.station_rules import within


def take_turns(valuations: Sequence[Valuation], pieces: Pieces) -> Pieces:
    """Level the spots of like advertisers, then give the larger pieces to those who are owed more.

    They can use the same slots and have the same floor and promise, so no rule, promise or floor is lost and
    `nash` cannot fall.
    """
    if valuations[0].target:
        return pieces  # balances have settled whose turn it is
    pieces = pieces.copy()
    for owners in _alike(valuations):
        held, first = [pieces[owner] for owner in owners], valuations[owners[0]]
        one_firm = all(valuations[owner].firm == first.firm for owner in owners)
        if first.whole:
            while _level_once(first, held, one_firm):
                pass
        queue = sorted(owners, key=lambda owner: (valuations[owner].advertiser.owed, total(pieces[owner])))
        for owner, piece in zip(queue, sorted(held, key=total), strict=True):
            pieces[owner] = piece
    return pieces


def _alike(valuations: Sequence[Valuation]) -> list[list[int]]:
    """The groups of two or more who can exchange their slots.

    A campaign that shares a category or a separation with another of its firm is like nobody outside the
    firm: what it may hold depends on what the other holds.
    """
    in_category = Counter((v.firm, v.category) for v in valuations)
    kept_apart = Counter(v.firm for v in valuations if v.separation)
    groups = defaultdict(list)
    for owner, v in enumerate(valuations):
        if not v.advertiser.pinned:
            tied = (v.category and in_category[v.firm, v.category] > 1) or (
                v.separation and kept_apart[v.firm] > 1
            )
            groups[_likeness(v), v.firm if tied else None].append(owner)
    return [owners for owners in groups.values() if len(owners) > 1]


def _likeness(v: Valuation) -> Hashable:
    rules = v.min_length, v.whole, v.per_break, v.cap, v.weight, v.category, v.promised, v.separation
    return tuple(v.wanted), v.advertiser.previous, rules


def _level_once(valuation: Valuation, held: Pieces, one_firm: bool) -> bool:
    """Narrow a lead of two spots or more, if an exchange within one break can."""
    order = sorted(range(len(held)), key=lambda index: len(held[index]))
    fewest, most = len(held[order[0]]), len(held[order[-1]])
    ahead = [index for index in reversed(order) if len(held[index]) > fewest + 1]
    behind = [index for index in order if len(held[index]) < most - 1]
    # Within a firm, a spot that changes hands brings no competitor into a break, and comes no nearer another.
    compete, separation = (None, 0) if one_firm else (valuation.category, valuation.separation)
    for rich, poor in product(ahead, behind):
        lead = len(held[rich]) - len(held[poor])
        poor_spots = _by_break(valuation, held[poor])
        heard = [valuation.offered[index] for index in sorted(poor_spots)]
        for index, spots in _by_break(valuation, held[rich]).items():
            if separation and within(heard, valuation.offered[index][0], separation):
                continue
            # Competitors cannot share a break, so all the spots in it change hands or none.
            given = spots if compete else spots[:1]
            if len(given) < lead and len(spots) > len(poor_spots[index]):
                held[rich] = [spot for spot in held[rich] if spot not in given]
                held[poor] = sorted(held[poor] + given)
                return True
    return False


def _by_break(valuation: Valuation, spots: list[Interval]) -> dict[int, list[Interval]]:
    found = defaultdict(list)
    for spot in spots:
        found[valuation.break_of(spot[0])].append(spot)
    return found
