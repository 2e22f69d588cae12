"""Algorithm 2 of "Towards More Expressive Cake Cutting": no envy between two advertisers.

Each marks a fair pair. The one whose point is earlier takes its left side, and the other its right side.
Here neither is envious then, so the time between the two points stays unsold:

>>> from allocation import Advertiser
>>> bakery = Valuation(Advertiser("bakery", [(0, 60)], min_length=10), offered=[(0, 100)])
>>> garage = Valuation(Advertiser("garage", [(0, 100)], min_length=10), offered=[(0, 100)])
>>> cut_and_choose([bakery, garage])
[[(0, 30)], [(50, 100)]]
"""

from collections.abc import Sequence

from allocation.paper.fair_pair import fair_pair
from allocation.paper.valuation import Pieces, Valuation
from allocation.problem.day import InvalidProblem


def cut_and_choose(valuations: Sequence[Valuation]) -> Pieces:
    if len(valuations) != 2:
        raise InvalidProblem(
            f"This method needs exactly two advertisers with usable time, not {len(valuations)}."
        )
    pairs = [fair_pair(valuation) for valuation in valuations]
    early, late = (0, 1) if pairs[0].point <= pairs[1].point else (1, 0)
    held = {early: pairs[early].left, late: pairs[late].right}
    envious = [i for i in (0, 1) if valuations[i].value(held[1 - i]) > valuations[i].value(held[i])]
    if len(envious) == 2:
        held = {0: held[1], 1: held[0]}
    elif envious:
        chooser, cutter = envious[0], 1 - envious[0]
        halves = pairs[cutter].left, pairs[cutter].right
        held[cutter], held[chooser] = sorted(halves, key=valuations[chooser].value)
    return [valuation.parts(held[i]) for i, valuation in enumerate(valuations)]
