"""What the days around it add to a day's problem: balances, fair shares, rotation and separation."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace
from datetime import timedelta
from math import ceil

from django.db.models import Count

import allocation
from allocation.balances import dues, fair_shares
from allocation.intervals import Interval, intersect, subtract, total
from scheduler.models import Party, Schedule, Slot
from scheduler.workflows.planning import balances, neighbours
from scheduler.workflows.planning.entries import Quota, bare_problem
from scheduler.workflows.planning.out_of_date import is_current
from scheduler.workflows.planning.paces import paces
from scheduler.workflows.planning.problems import DayProblem, Slots, Standing

ROTATION_MEMORY = timedelta(weeks=8)


class History:
    """For a day that is about to be planned.

    An approved day that has not changed is planned with the balances that it had, so that nothing moves.
    If it was planned without any, it still is.
    """

    def __init__(self, run: Schedule, plain: DayProblem) -> None:
        self._run, self._plain = run, plain
        approved = run.channel.schedules.approved().for_lists().filter(date=run.date).first()
        shares = approved.shares.select_related("advertiser") if approved else []
        self._approved = {share.party: share for share in shares}
        self._is_unchanged = bool(approved and is_current(approved, plain.inputs))
        self._balances = self._opening_balances()
        self._asked, self._limits = self._as_shared()
        self._shares = self._fair_shares()

    def day_problem(self) -> DayProblem:
        plain = self._plain
        closed = neighbours.closed_breaks(self._run.channel, plain.inputs)
        heard = _heard(self._run, plain.inputs.breaks or [])
        entries, narrowed = [], set()
        for entry in plain.problem.advertisers:
            party = plain.names.parties[entry.name]
            if party in self._balances:
                spots = heard[party.advertiser.pk, party.campaign] if entry.whole_spots else Counter[int]()
                entry = replace(
                    entry,
                    balance=self._balances[party],
                    fair_share=self._shares.get(entry.name, 0),
                    heard=tuple(spots.items()),
                )
            if entry.separation and party.advertiser.pk in closed:
                entry = self._kept_out(entry, closed[party.advertiser.pk])
                narrowed.add(entry.name)
            entries.append(entry)
        return replace(plain, problem=replace(plain.problem, advertisers=tuple(entries)), narrowed=narrowed)

    def standings(self, slots: Slots) -> dict[Party, Standing]:
        """Once the day has these slots."""
        names, carried = self._plain.names, self._plain.carried
        airtime = {name: total([*slots.get(name, ()), *carried.get(name, ())]) for name in names.parties}
        due = dues(self._asked, self._shares, airtime, self._limits)
        return {
            party: Standing(balance, self._shares.get(names.of[party], 0), due.get(names.of[party], 0))
            for party, balance in self._balances.items()
        }

    def _opening_balances(self) -> dict[Party, float]:
        """A promise stands outside the sharing, so its balance is zero."""
        requests = [day_request.request for day_request in self._plain.inputs.requests]
        if not self._is_unchanged:
            earlier = balances.before(self._run.channel, self._run.date)
            own = balances.of_those_asking(earlier, (r.party for r in requests if not r.promised))
        elif not (own := {p: s.balance for p, s in self._approved.items() if s.balance is not None}):
            return {}
        return {request.party: own.get(request.party, 0) for request in requests}

    def _fair_shares(self) -> dict[str, float]:
        """Those of an unchanged day stand, since its quotas now show what it gave, not what was foreseen."""
        if not self._is_unchanged:
            return fair_shares(self._asked, self._limits)
        stored = {party: share.fair_share for party, share in self._approved.items()}
        return {name: stored.get(party) or 0 for name, party in self._plain.names.parties.items()}

    def _as_shared(self) -> tuple[allocation.Problem, dict[str, float]]:
        """The whole day as it is asked for, and the limits that orders have on an average day.

        An order without a promise earns its share on each of its days, whether or not a spot falls on it.
        """
        plain = self._plain
        paced = paces(self._run.channel, plain.inputs, plain.quotas)
        quotas = {party: quota._replace(spare=0) for party, quota in plain.quotas.items()}
        for party, pace in paced.items():
            quotas[party] = quotas.get(party, Quota())._replace(spots=ceil(pace))
        asked, limits = bare_problem(plain.inputs, quotas), {}
        for entry in asked.advertisers:
            if (party := plain.names.parties[entry.name]) in paced:
                limits[entry.name] = paced[party] * entry.min_length
        if plain.settled_until:
            asked = replace(asked, advertisers=tuple(map(self._since_it_asked, asked.advertisers)))
        return asked, limits

    def _since_it_asked(self, entry: allocation.Advertiser) -> allocation.Advertiser:
        """One that joins a day on the air earns nothing for the hours that have gone."""
        share = self._approved.get(self._plain.names.parties[entry.name])
        if share and (share.fair_share or share.airtime):
            return entry
        ahead = [(self._plain.settled_until, self._plain.problem.length)]
        return replace(entry, windows=tuple(intersect(entry.windows, ahead)))

    def _kept_out(self, entry: allocation.Advertiser, closed: list[Interval]) -> allocation.Advertiser:
        staying = [*entry.pinned, *(entry.previous if self._is_unchanged else ())]
        return replace(entry, windows=(*subtract(entry.windows, closed), *intersect(entry.windows, staying)))


def _heard(run: Schedule, breaks: list[Interval]) -> Mapping[balances.Campaign, Counter[int]]:
    """How many spots each campaign has lately had in each of these breaks, by the break's start."""
    versions = balances.standing_versions(run.channel, run.date - ROTATION_MEMORY, run.date) if breaks else {}
    slots = Slot.objects.filter(schedule__in=versions.values()).order_by()
    by_start = slots.values_list("advertiser", "campaign", "start").annotate(Count("pk"))
    heard: dict[balances.Campaign, Counter[int]] = defaultdict(Counter)
    for advertiser, campaign, start, count in by_start:
        if where := neighbours.break_at(breaks, start):
            heard[advertiser, campaign][where[0]] += count
    return heard
