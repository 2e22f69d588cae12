"""Algorithm 1 of "Towards More Expressive Cake Cutting", on whole seconds."""

from collections.abc import Sequence

from allocation.intervals import Interval
from allocation.valuation import Pieces, Valuation


def moving_knife(valuations: Sequence[Valuation]) -> Pieces:
    """Whoever is satisfied earliest takes the time up to the knife; the last one takes the rest."""
    pieces: Pieces = [[] for _ in valuations]
    waiting = dict(enumerate(valuations))
    knife = 0
    while waiting:
        cut, winner = _earliest_mark(waiting, knife)
        pieces[winner] = _slots(waiting.pop(winner), (knife, cut))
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
    if valuation.cap is None:
        return slots
    # As many slots as the limit can hold each get the least length, then share what it has to spare.
    slots = slots[: valuation.cap // least]
    spare = valuation.cap - least * len(slots)
    for index, (start, end) in enumerate(slots):
        extra = min(spare, end - start - least)
        slots[index] = (start, start + least + extra)
        spare -= extra
    return slots
