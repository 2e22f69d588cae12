"""`audit`, which gathers the broken rules, a report on each advertiser and the day's measures."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from allocation.auditing.envy import find_envy
from allocation.auditing.floors_and_airtime import Account, Breaks, open_accounts
from allocation.auditing.measures import Measures, measure
from allocation.auditing.reasons import NOTHING_LEFT, Reason, find_reasons
from allocation.intervals import Interval
from allocation.problem.day import Advertiser, Problem
from allocation.problem.rule_checks import BrokenRule, broken_rules


@dataclass(frozen=True)
class Report:
    """How one advertiser fares, in seconds."""

    airtime: int
    usable: int
    floor: int
    envies: Mapping[str, int]
    reason: Reason | None

    @property
    def below_floor(self) -> bool:
        return self.airtime < self.floor


@dataclass(frozen=True)
class Audit:
    """A missed floor is not a broken rule: a person may accept it, so it shows in the measures."""

    advertisers: Mapping[str, Report]
    measures: Measures
    broken: tuple[BrokenRule, ...]

    def to_dict(self) -> dict[str, Any]:
        advertisers = {
            name: vars(s) | {"envies": dict(s.envies), "reason": asdict(s.reason) if s.reason else None}
            for name, s in self.advertisers.items()
        }
        return {"advertisers": advertisers, "measures": asdict(self.measures)}


def audit(problem: Problem, slots: Mapping[str, Iterable[Sequence[int]]]) -> Audit:
    """Judge any schedule, a hand-edited one too. An advertiser missing from `slots` has none."""
    given = {name: [(start, end) for start, end in own] for name, own in slots.items()}
    broken = tuple(broken_rules(problem.advertisers, problem.offered, given))
    filler = {entry.name: _of_filler(entry, problem, given) for entry in problem.advertisers if entry.filler}
    if filler:
        problem = replace(problem, advertisers=tuple(a for a in problem.advertisers if not a.filler))
    accounts = open_accounts(problem, given)
    envy = find_envy(accounts)
    reasons = find_reasons(problem, accounts)
    reports = {
        a.name: Report(a.airtime, a.usable, a.floor, envy[a.name].of, reasons.get(a.name)) for a in accounts
    }
    return Audit(reports | filler, measure(accounts, envy), broken)


def _of_filler(entry: Advertiser, problem: Problem, slots: Mapping[str, list[Interval]]) -> Report:
    """Filler stands outside the measures: it has no floor, and neither envies nor is envied."""
    own = Account(entry, Breaks(problem.offered), slots.get(entry.name, []))
    return Report(own.airtime, own.usable, 0, {}, None if own.airtime else NOTHING_LEFT)
