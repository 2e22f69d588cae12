"""Turning a day's requests, breaks, pins and approved slots into the engine's `Problem`."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from allocation import Problem
from allocation.intervals import Interval
from allocation.problem.rule_checks import BrokenRule
from scheduler.clock import BroadcastDay
from scheduler.display_style import exact
from scheduler.errors import Refused
from scheduler.models import Party, Pin, Schedule, Slot
from scheduler.wording import counted
from scheduler.workflows.planning.day_on_air import (
    Slots,
    broken_by,
    keep_the_past,
    last_settled_second,
    within_daily_limits,
)
from scheduler.workflows.planning.engine_advertisers import Names, Quota, Quotas, bare_problem
from scheduler.workflows.station.day_inputs import DayInputs, inputs_on

MOST_LISTED = 3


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


def build_problem(schedule: Schedule, quotas: Quotas, inputs: DayInputs | None = None) -> DayProblem:
    """An order's quota is raised to whatever has aired or is pinned."""
    channel = schedule.channel
    inputs = inputs or inputs_on(channel, schedule.date)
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
        problem, carried = keep_the_past(problem, approved, aired, settled_until)
        problem = within_daily_limits(problem, inputs, names, past)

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


def _pin(problem: Problem, fixed: Slots, day: BroadcastDay) -> Problem:
    """A pin lapses with its advertiser's request; any other that cannot hold stops the run."""
    fixed = {entry.name: own for entry in problem.advertisers if (own := fixed.get(entry.name))}
    if not fixed:
        return problem
    if faults := broken_rules(broken_by(fixed, problem), day):
        raise Refused(f"The pinned slots cannot all be kept. {faults}")
    entries = tuple(replace(entry, pinned=tuple(fixed.get(entry.name, ()))) for entry in problem.advertisers)
    return replace(problem, advertisers=entries)
