"""The `best` method: serve the most, at the highest `nash` that leaves no envy beyond one slot."""

from collections.abc import Sequence

from allocation.search.envy import Envy
from allocation.search.stages import Search, Terms
from allocation.valuation import Pieces, Valuation

MOST_WATCHED = 1000
"""Envy is kept track of for every pair, which on larger days is not worth the memory."""


def best(valuations: Sequence[Valuation], terms: Terms) -> Pieces:
    if not valuations:
        return []
    search = Search(valuations, terms)
    search.raise_nash(share=0.95)
    # Those left out of a full day envy the others, and only selling less of it could stop that.
    if not search.schedule.left_out and len(valuations) <= MOST_WATCHED:
        _curb_envy(search)
    return search.finish()


def _curb_envy(search: Search) -> None:
    schedule = search.schedule
    envy = Envy(schedule, forgiven=schedule.least)
    if envy.total:
        everyone_served = schedule.pieces()
        search.price_out(envy, share=0.5)
        search.trim(envy)
        search.regain(envy, share=0.9)
        if schedule.left_out:
            search.adopt(everyone_served)
