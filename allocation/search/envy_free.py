"""The `envy-free` method: no envy, then as many served as can be, then the highest `nash`.

After raising `nash`, an attempt steers owners to fewer and longer slots, anneals with a price on envy, and
trims the slots that are still envied. If no attempt ends envy, whole slots are taken away, and for two plain
requests Algorithm 2 stands in if even that fails. Last, it regains what airtime it can without new envy.
"""

from collections.abc import Sequence

from allocation.paper.cut_and_choose import cut_and_choose
from allocation.paper.valuation import Pieces, Valuation
from allocation.search.envy import Envy
from allocation.search.general_search import Search
from allocation.search.outcome import Settings
from allocation.search.tuning import ENVY


def envy_free(valuations: Sequence[Valuation], settings: Settings) -> Pieces:
    if not valuations:
        return []
    search = Search(valuations, settings)
    envy = Envy(search.schedule, forgiven=[0] * len(valuations))
    approved_has_envy = bool(envy.total)
    if approved_has_envy or not search.approved:
        # Ending envy undoes much of the fine packing of whole spots, so they get no extra time.
        search.raise_nash(share=0.4, thoroughness=1 / search.work)
        search.serve_those_owed(share=0.1)
        _end_envy(search, envy)
    _regain_all(search, envy)
    if approved_has_envy and not envy.total:
        search.approved = None
    return search.finish(envy, sell_all=False)


def _regain_all(search: Search, envy: Envy) -> None:
    """Go on while there are real gains, so that planning the day again finds none."""
    for _ in range(_attempts(search)):
        before = search.outcome()
        search.regain(envy, share=0.6)
        if not search.outcome().really_beats(before):
            break


def _attempts(search: Search) -> int:
    return max(1, min(ENVY.most_attempts, ENVY.attempts_budget // len(search.schedule.airtime)))


def _end_envy(search: Search, envy: Envy) -> None:
    valuations = search.schedule.valuations
    envy.recount()
    _end_envy_gently(search, envy)
    envy.recount()
    if envy.total:
        search.regain(envy, share=0.3)
        search.trim(envy, drop=True)
    if envy.total and len(valuations) == 2 and all(valuation.plain for valuation in valuations):
        search.adopt(cut_and_choose(valuations))
        envy.recount()


def _end_envy_gently(search: Search, envy: Envy) -> None:
    """Leave the schedule at the best of a few attempts, none of which takes anyone's last slot."""
    schedule = search.schedule
    with_envy = search.outcome().score
    best_rank, best_pieces = _rank(search, envy), schedule.pieces()
    for attempt in range(_attempts(search)):
        _, _, envy_left, _, score = best_rank
        bearable = ENVY.bearable_cost(attempt, len(schedule.airtime))
        if (not envy_left and with_envy - score <= bearable) or not search.carry_on():
            break
        search.loosen(envy, share=0.2)
        for share in ENVY.forgiven:
            envy.recount([int(share * airtime) for airtime in schedule.airtime])
            search.price_out(envy, share=0.2)
        search.trim(envy)
        if _rank(search, envy) > best_rank:
            best_rank, best_pieces = _rank(search, envy), schedule.pieces()
    search.adopt(best_pieces)


def _rank(search: Search, envy: Envy) -> tuple[float, int, int, int, float]:
    """The usual order of aims, with envy after the floors."""
    promises, floors, served, score = search.outcome().rank
    return promises, floors, -envy.total, served, score
