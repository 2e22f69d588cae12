"""Planning a day that has begun: what has aired, or is about to, stays as it is."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain

import allocation
from allocation import Problem
from allocation.intervals import Interval, intersect, total
from allocation.problem import rule_checks
from allocation.problem.rule_checks import BrokenRule
from scheduler.models import Schedule, Slot
from scheduler.workflows.planning.engine_advertisers import Names
from scheduler.workflows.station.day_inputs import DayInputs

# On a day that is on air, whatever starts this soon is left alone: there must be time to approve.
LEAD_SECONDS = 600

Slots = Mapping[str, Sequence[Interval]]


def broken_by(slots: Slots, problem: Problem) -> Iterator[BrokenRule]:
    """An audit would tell too, but its measures take far longer."""
    return rule_checks.broken_rules(problem.advertisers, problem.offered, slots)


def last_settled_second(approved: Schedule, on_air: Sequence[Interval]) -> int:
    """The end of what has aired or is about to, including any slot or break that has begun by then."""
    soon = min(approved.day.seconds_gone() + LEAD_SECONDS, approved.day.length)
    spans = [*on_air, *approved.breaks]
    return int(max([0, soon, *(end for start, end in spans if start < soon)]))


def keep_the_past(
    problem: Problem, approved: Schedule, aired: Slots, until: int
) -> tuple[Problem, dict[str, Sequence[Interval]]]:
    """Of the time before `until`, let each advertiser want only what it had."""
    ahead, breaks = [(until, problem.length)], problem.breaks
    if breaks is not None:
        # A day that began without breaks had one wherever a slot aired.
        past = intersect(approved.breaks if approved.has_breaks else chain(*aired.values()), [(0, until)])
        breaks = (*past, *intersect(breaks, ahead))

    def wanting(entry: allocation.Advertiser, had: Sequence[Interval]) -> allocation.Advertiser:
        return replace(entry, windows=(*had, *intersect(entry.windows, ahead)))

    trial = Problem(
        problem.length, tuple(wanting(a, aired.get(a.name, ())) for a in problem.advertisers), breaks
    )
    carried = {name: aired[name] for rule in broken_by(aired, trial) for name in rule.advertisers}

    def without_its_past(entry: allocation.Advertiser) -> allocation.Advertiser:
        left = entry.max_total and entry.max_total - total(carried[entry.name])
        if left is not None and left < entry.min_length:
            return replace(entry, windows=(), promised=0)
        return replace(wanting(entry, ()), max_total=left, promised=min(entry.promised, left or 0))

    entries = tuple(without_its_past(a) if a.name in carried else a for a in trial.advertisers)
    return replace(trial, advertisers=entries), carried


def within_daily_limits(problem: Problem, inputs: DayInputs, names: Names, past: Sequence[Slot]) -> Problem:
    """What has aired today for a request that is gone counts against the station's daily limit."""
    asking, used, entries = {each.request.party for each in inputs.requests}, Counter[int](), []
    for slot in past:
        used[slot.advertiser_id] += 0 if slot.party in asking else slot.length
    for entry in problem.advertisers:
        party, on = names.parties[entry.name], inputs.day.date
        if entry.max_total and not entry.promised and (seconds := used[party.advertiser.pk]):
            own = party.advertiser.requests.filter(channel=past[0].schedule.channel_id)
            if limit := own.station_limit("max_total", on, on):
                aired = sum(slot.length for slot in past if slot.party == party)
                most = max(aired, min(entry.max_total, limit - seconds))
                used[party.advertiser.pk] += most
                windows = entry.windows if most >= entry.min_length else ()
                entry = replace(entry, windows=windows, max_total=max(most, entry.min_length))
        entries.append(entry)
    return replace(problem, advertisers=tuple(entries))
