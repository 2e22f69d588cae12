"""Algorithm 1 of "Towards More Expressive Cake Cutting", on whole seconds."""

from bisect import bisect_right
from collections.abc import Sequence

from allocation.valuation import Pieces, Valuation


def moving_knife(valuations: Sequence[Valuation]) -> Pieces:
    """Whoever is satisfied earliest takes the time up to the knife; the last one takes the rest."""
    pieces: Pieces = [[] for _ in valuations]
    waiting = dict(enumerate(valuations))
    knife = 0
    while waiting:
        cut, winner = _earliest_mark(waiting, knife)
        pieces[winner] = waiting.pop(winner).parts([(knife, cut)])
        knife = cut
    return pieces


def _earliest_mark(waiting: dict[int, Valuation], knife: int) -> tuple[int, int]:
    marks = []
    for index, valuation in waiting.items():
        need = valuation.floor(len(waiting), after=knife)
        if not need:
            return knife, index  # nobody can be earlier, and ties go to the first listed
        marks.append((_mark(valuation, knife, need), index))
    return min(marks)


def _mark(valuation: Valuation, knife: int, need: int) -> int:
    """The first second by which the time since `knife` is worth `need`."""
    for index in range(bisect_right(valuation.ends, knife), len(valuation.wanted)):
        start, end = valuation.wanted[index]
        start = max(start, knife)
        if end - start >= valuation.min_length:
            if end - start >= need:
                break
            need -= end - start
    return start + max(need, valuation.min_length)
