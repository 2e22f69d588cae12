"""The order of spots within each break, and so their times."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from allocation.paper.valuation import Pieces, Valuation
from allocation.search.spots.board import Board
from allocation.search.spots.tuning import EVENNESS


class _Spot(NamedTuple):
    owner: int
    firm: str
    length: int
    opens: int
    closes: int


def timed(board: Board, valuations: Sequence[Valuation], random: Random) -> Pieces:
    """The spots that can move, each as early as its bin's order allows.

    The first place goes round, and a firm's spots are kept apart where another can come between them.
    """
    pieces: Pieces = [[] for _ in valuations]
    credit: dict[str, float] = defaultdict(float)  # first places that a firm is due, less those it has had
    for start, first, count in board.bins[["start", "first_order", "spots"]].tolist():
        held = board.options[board.order[first : first + count]][["owner", "opens", "closes"]].tolist()
        spots = [
            _Spot(who, valuations[who].firm, valuations[who].min_length, *window) for who, *window in held
        ]
        if not spots:
            continue
        for spot in spots:
            credit[spot.firm] += 1 / count
        # The later tries let anyone lead, in case a window rules out the firm with most credit.
        tries = EVENNESS.running_orders
        orders = (_ordered(spots, credit if n < tries // 2 else None, random) for n in range(tries))
        spots = next((order for order in orders if _starts(order, start)), spots)
        credit[spots[0].firm] -= 1
        for spot, opens in zip(spots, _starts(spots, start), strict=True):
            pieces[spot.owner].append((opens, opens + spot.length))
    return pieces


def _ordered(spots: list[_Spot], credit: dict[str, float] | None, random: Random) -> list[_Spot]:
    """A random order without the same firm twice running, if there is one, led by whoever has most credit."""
    waiting: dict[str, list[_Spot]] = defaultdict(list)
    for spot in random.sample(spots, len(spots)):
        waiting[spot.firm].append(spot)
    left = Counter({firm: len(own) for firm, own in waiting.items()})
    order: list[_Spot] = []
    for remaining in range(len(spots), 0, -1):
        firms = [firm for firm in waiting if not order or firm != order[-1].firm] or list(waiting)
        firm = max(firms, key=left.__getitem__)
        if 2 * left[firm] <= remaining:  # otherwise it needs every other place, starting with this one
            firm = max(firms, key=credit.__getitem__) if credit and not order else random.choice(firms)
        order.append(waiting[firm].pop())
        left[firm] -= 1
        if not left[firm]:
            del waiting[firm]
    return order


def _starts(order: list[_Spot], time: int) -> list[int]:
    """When each spot starts; nothing if one of them would miss its window."""
    starts = []
    for spot in order:
        starts.append(max(time, spot.opens))
        time = starts[-1] + spot.length
        if time > spot.closes:
            return []
    return starts
