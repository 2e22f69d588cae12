"""The last exchange, between advertisers whose requests are alike. Turns across days rest on it."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import product

from allocation.intervals import Interval, total
from allocation.paper.valuation import Pieces, Valuation


def take_turns(valuations: Sequence[Valuation], pieces: Pieces) -> Pieces:
    """Level the spots of like advertisers, then give the larger pieces to those who are owed more.

    They can use the same slots and have the same floor, so no rule or floor is lost and `nash` cannot fall.
    """
    groups = defaultdict(list)
    for owner, valuation in enumerate(valuations):
        if not valuation.advertiser.pinned:
            groups[_likeness(valuation)].append(owner)
    pieces = pieces.copy()
    for owners in groups.values():
        shares = [pieces[owner] for owner in owners]
        if valuations[owners[0]].whole:
            while _level_once(valuations[owners[0]], shares):
                pass
        queue = sorted(owners, key=lambda owner: (valuations[owner].advertiser.owed, total(pieces[owner])))
        for owner, share in zip(queue, sorted(shares, key=total), strict=True):
            pieces[owner] = share
    return pieces


def _likeness(v: Valuation) -> Hashable:
    rules = v.min_length, v.whole, v.per_break, v.cap, v.weight, v.category
    return tuple(v.wanted), v.advertiser.previous, rules


def _level_once(valuation: Valuation, shares: Pieces) -> bool:
    """Narrow a lead of two spots or more, if an exchange within one break can."""
    order = sorted(range(len(shares)), key=lambda index: len(shares[index]))
    fewest, most = len(shares[order[0]]), len(shares[order[-1]])
    ahead = [index for index in reversed(order) if len(shares[index]) > fewest + 1]
    behind = [index for index in order if len(shares[index]) < most - 1]
    for rich, poor in product(ahead, behind):
        lead = len(shares[rich]) - len(shares[poor])
        poors = _by_break(valuation, shares[poor])
        for index, spots in _by_break(valuation, shares[rich]).items():
            # Competitors cannot share a break, so all the spots in it change hands or none.
            given = spots if valuation.category else spots[:1]
            if len(given) < lead and len(spots) > len(poors[index]):
                shares[rich] = [spot for spot in shares[rich] if spot not in given]
                shares[poor] = sorted(shares[poor] + given)
                return True
    return False


def _by_break(valuation: Valuation, spots: list[Interval]) -> dict[int, list[Interval]]:
    found = defaultdict(list)
    for spot in spots:
        found[valuation.break_of(spot[0])].append(spot)
    return found
