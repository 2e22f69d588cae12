"""The `best` method: serve the most, at the highest `nash` that leaves no envy beyond one slot."""

from collections.abc import Sequence

from allocation.paper.valuation import Pieces, Valuation
from allocation.search.envy import Envy
from allocation.search.general_search import Search
from allocation.search.outcome import Settings, can_compile, in_short_breaks
from allocation.search.tuning import ENVY, RESTARTS
from allocation.search.working_schedule import Schedule


def best(valuations: Sequence[Valuation], settings: Settings) -> Pieces:
    if not valuations:
        return []
    all_whole = all(valuation.whole for valuation in valuations)
    if all_whole and in_short_breaks(valuations, settings) and can_compile(valuations):
        from allocation.search import spots

        return spots.plan_day(valuations, settings)
    search = Search(valuations, settings)
    _raise_nash_repeatedly(search)
    envy = _curb_envy(search) if _should_curb_envy(search.schedule) else None
    return search.finish(envy, sell_all=True)


def _raise_nash_repeatedly(search: Search) -> None:
    """Keep the best of several runs, if the day is small."""
    start = search.schedule.pieces()
    size = sum(RESTARTS.whole_spot_cost if valuation.whole else 1 for valuation in search.schedule.valuations)
    runs = 1 if search.schedule.aims.approved else max(1, min(RESTARTS.most, RESTARTS.budget // size))
    ranks, schedules = [], []
    for run in range(runs):
        search.adopt(start)
        search.raise_nash(share=0.95 / (runs - run))
        ranks.append((outcome := search.outcome()).rank)
        schedules.append(search.schedule.pieces())
        runs_agree = ranks.count(max(ranks)) == RESTARTS.enough_ties
        if outcome.reaches(RESTARTS.enough_score) or runs_agree or not search.carry_on():
            break
    search.adopt(schedules[ranks.index(max(ranks))])
    search.serve_those_owed(share=0.5)


def _should_curb_envy(schedule: Schedule) -> bool:
    # Those left out of a full day envy the others, and only selling less of it could stop that.
    if schedule.left_out or len(schedule.valuations) > ENVY.most_watched:
        return False
    # Station rules can keep one from slots that it would like, and one who is making up a slot or more is
    # rightly envied.
    return all(v.plain and abs(v.advertiser.balance or 0) < v.min_length for v in schedule.valuations)


def _curb_envy(search: Search) -> Envy:
    schedule = search.schedule
    envy = Envy(schedule, forgiven=schedule.least)
    if envy.total:
        everyone_served = schedule.pieces()
        search.price_out(envy, share=0.5)
        search.trim(envy)
        search.regain(envy, share=0.9)
        if schedule.left_out:
            search.adopt(everyone_served)
            envy.recount()
    return envy
