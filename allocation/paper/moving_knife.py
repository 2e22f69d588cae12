"""Algorithm 1 of "Towards More Expressive Cake Cutting", on whole seconds.

Three want all of 100 seconds, in slots of 5 or more. The first stops the knife at its floor,
(100 − 2·2·5)/3, the second at its floor of what is left, (73 − 2·5)/2, and the third takes the rest:

>>> from allocation import Advertiser
>>> shops = [Advertiser(name, [(0, 100)], min_length=5) for name in ("bakery", "garage", "florist")]
>>> moving_knife([Valuation(shop, offered=[(0, 100)]) for shop in shops])
[[(0, 27)], [(27, 59)], [(59, 100)]]
"""

from collections.abc import Sequence
from sys import maxsize

from allocation.intervals import Interval
from allocation.paper.valuation import Pieces, Valuation


def moving_knife(valuations: Sequence[Valuation]) -> Pieces:
    """Whoever is satisfied earliest takes the time up to the knife; the last one takes the rest."""
    pieces: Pieces = [[] for _ in valuations]
    waiting = dict(enumerate(valuations))
    knife = 0
    while needs := _needs(waiting, knife):
        cut, winner = _earliest_mark(waiting, needs, knife)
        pieces[winner] = _slots(waiting.pop(winner), (knife, cut))
        knife = cut
    return pieces


def _needs(waiting: dict[int, Valuation], knife: int) -> dict[int, int]:
    """What each needs of the time after `knife`, once those who need nothing have left `waiting`.

    They leave in the order listed. That only raises the others' needs, so one pass finds them all.
    """
    needs, before = {}, len(waiting)
    for index in list(waiting):
        if need := waiting[index].floor(len(waiting), after=knife):
            needs[index] = need
        else:
            del waiting[index]
    return needs if len(waiting) == before else _needs(waiting, knife)


def _earliest_mark(waiting: dict[int, Valuation], needs: dict[int, int], knife: int) -> tuple[int, int]:
    """The earliest mark and whose it is. Ties go to the first listed."""
    cut, winner = maxsize, -1
    for index, need in needs.items():
        valuation = waiting[index]
        # No mark comes before the knife has passed both the need and one slot, which rules most out.
        if need < cut - knife > valuation.min_length and (mark := _mark(valuation, knife, need)) < cut:
            cut, winner = mark, index
    return cut, winner


def _mark(valuation: Valuation, knife: int, need: int) -> int:
    """The first second by which the time since `knife` is worth `need`."""
    for start, end in valuation.takings(valuation.parts_after(knife)):
        if end - start >= need:
            break
        need -= end - start
    least = valuation.min_length
    return start + (-(-need // least) * least if valuation.whole else max(need, least))


def _slots(valuation: Valuation, piece: Interval) -> list[Interval]:
    """The slots that its owner makes of `piece`, within its daily limit."""
    least, slots = valuation.min_length, list(valuation.takings(valuation.parts([piece])))
    if valuation.whole:
        slots = [(time, time + least) for start, end in slots for time in range(start, end, least)]
    return valuation.trimmed(slots, valuation.cap) if valuation.cap else slots
