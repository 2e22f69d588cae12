"""Turning a day's requests, breaks, pins and approved slots into the engine's `Problem`."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import NamedTuple

import allocation
from allocation import Problem
from allocation.intervals import Interval, intersect, total
from allocation.problem import rules
from allocation.problem.rules import BrokenRule
from scheduler.clock import BroadcastDay
from scheduler.display_style import exact
from scheduler.errors import Refused
from scheduler.models import Party, Pin, Schedule, Slot
from scheduler.wording import counted
from scheduler.workflows.planning.engine_advertisers import Names, Quota, Quotas, bare_problem
from scheduler.workflows.station.day_inputs import DayInputs, inputs_on

# On a day that is on air, whatever starts this soon is left alone: there must be time to approve.
LEAD_SECONDS = 600
MOST_LISTED = 3

Slots = Mapping[str, Sequence[Interval]]


class Standing(NamedTuple):
    """A campaign's place in the sharing over many days, in seconds."""

    balance: float
    """As the day begins."""
    fair_share: float
    due: float
    """Its fair share of what the day really gave out."""


@dataclass(frozen=True)
class DayProblem:
    """A day's problem, and what it takes to turn an answer back into rows."""

    inputs: DayInputs
    problem: Problem
    names: Names
    quotas: Quotas
    previous: Slots
    settled_until: int  # nothing before this second may change
    carried: Slots  # aired slots that today's requests no longer allow; they stand outside the problem
    narrowed: set[str] = field(default_factory=set)  # those kept out of some of the time that they ask for


def build_problem(schedule: Schedule, quotas: Quotas) -> DayProblem:
    """An order's quota is raised to whatever has aired or is pinned."""
    channel = schedule.channel
    inputs = inputs_on(channel, schedule.date)
    if channel.hourly_limit and inputs.breaks is None:
        raise Refused(
            f"{channel} has an hourly limit but no breaks, so its whole day would be sold. Add breaks."
        )
    approved = channel.schedules.approved().filter(date=schedule.date).first()
    on_air = list(approved.slots.select_related("advertiser")) if approved else []
    settled_until = last_settled_second(approved, [(s.start, s.end) for s in on_air]) if approved else 0
    past = [slot for slot in on_air if slot.start < settled_until]
    pins = list(
        channel.pins.filter(date=schedule.date, start__gte=settled_until).select_related("advertiser")
    )
    names = Names(inputs, [row.party for row in (*on_air, *pins)])
    quotas = at_least(quotas, [*past, *pins])

    previous, aired = names.group(on_air), names.group(past)
    asked = bare_problem(inputs, quotas)
    entries = tuple(
        replace(a, previous=tuple(previous[a.name])) if a.name in previous else a for a in asked.advertisers
    )
    problem, carried = replace(asked, advertisers=entries), dict[str, Sequence[Interval]]()
    if approved and settled_until:
        problem, carried = _keep_the_past(problem, approved, aired, settled_until)
        problem = _within_daily_limits(problem, inputs, names, past)

    fixed = {name: [] if name in carried else list(own) for name, own in aired.items()}
    for name, own in names.group(pins).items():
        fixed[name] = [*fixed.get(name, []), *own]
    problem = _pin(problem, fixed, inputs.day)
    return DayProblem(inputs, problem, names, quotas, previous, settled_until, carried)


def stored_quotas(schedule: Schedule) -> Quotas:
    """Those that a version was planned with."""
    shares = schedule.shares.exclude(due=None).select_related("advertiser")
    return {s.party: Quota(s.due or 0, cut=s.reason if s.is_cut else "") for s in shares}


def stored_standings(schedule: Schedule) -> dict[Party, Standing]:
    """Those that a version was planned with. A change by hand alters nobody's due."""
    shares = schedule.shares.exclude(balance=None).select_related("advertiser")
    return {s.party: Standing(s.balance or 0, s.fair_share or 0, s.airtime + s.shortfall) for s in shares}


def with_standings(problem: Problem, names: Names, standings: Mapping[Party, Standing]) -> Problem:
    entries = []
    for entry in problem.advertisers:
        own = standings.get(names.parties[entry.name])
        entries.append(replace(entry, balance=own.balance, fair_share=own.fair_share) if own else entry)
    return replace(problem, advertisers=tuple(entries))


def at_least(quotas: Quotas, slots: Iterable[Slot | Pin]) -> Quotas:
    raised = dict(quotas)
    for party, count in Counter(slot.party for slot in slots).items():
        quota = quotas.get(party, Quota())
        raised[party] = quota._replace(spare=max(quota.spare, count - quota.spots), since=0)
    return raised


def broken_rules(broken: Iterable[BrokenRule], day: BroadcastDay) -> str:
    """Broken rules in words, with times on the channel's clock. Of many, one example of each kind."""

    def when(span: Interval | None) -> str:
        return " to ".join(exact(day.local(second)) for second in span or ())

    found = list(broken)
    if len(found) <= MOST_LISTED:
        return " ".join(rule.describe(when(rule.interval)) for rule in found)
    kinds: dict[str, list[BrokenRule]] = defaultdict(list)
    for rule in found:
        kinds[rule.code].append(rule)
    sentences = [f"Rules are broken in {len(found):,} places."]
    for first, *others in kinds.values():
        sentences.append(first.describe(when(first.interval)))
        if others:
            count = len({name for rule in others for name in rule.advertisers})
            sentences.append(f"The same goes for {len(others):,} more, of {counted(count, 'advertiser')}.")
    return " ".join(sentences)


def _broken_by(slots: Slots, problem: Problem) -> Iterator[BrokenRule]:
    """An audit would tell too, but its measures take far longer."""
    return rules.broken_rules(problem.advertisers, problem.offered, slots)


def last_settled_second(approved: Schedule, on_air: Sequence[Interval]) -> int:
    """The end of what has aired or is about to, including any slot or break that has begun by then."""
    soon = min(approved.day.seconds_gone() + LEAD_SECONDS, approved.day.length)
    spans = [*on_air, *approved.breaks]
    return int(max([0, soon, *(end for start, end in spans if start < soon)]))


def _keep_the_past(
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
    carried = {name: aired[name] for rule in _broken_by(aired, trial) for name in rule.advertisers}

    def without_its_past(entry: allocation.Advertiser) -> allocation.Advertiser:
        left = entry.max_total and entry.max_total - total(carried[entry.name])
        if left is not None and left < entry.min_length:
            return replace(entry, windows=(), promised=0)
        return replace(wanting(entry, ()), max_total=left, promised=min(entry.promised, left or 0))

    entries = tuple(without_its_past(a) if a.name in carried else a for a in trial.advertisers)
    return replace(trial, advertisers=entries), carried


def _within_daily_limits(problem: Problem, inputs: DayInputs, names: Names, past: Sequence[Slot]) -> Problem:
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


def _pin(problem: Problem, fixed: Slots, day: BroadcastDay) -> Problem:
    """A pin lapses with its advertiser's request; any other that cannot hold stops the run."""
    fixed = {entry.name: own for entry in problem.advertisers if (own := fixed.get(entry.name))}
    if not fixed:
        return problem
    if faults := broken_rules(_broken_by(fixed, problem), day):
        raise Refused(f"The pinned slots cannot all be kept. {faults}")
    entries = tuple(replace(entry, pinned=tuple(fixed.get(entry.name, ()))) for entry in problem.advertisers)
    return replace(problem, advertisers=entries)
