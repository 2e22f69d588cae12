"""What the days around it add to a day's problem: balances, fair shares, rotation and separation."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace
from datetime import timedelta
from math import ceil

from django.db.models import Count, F, Sum

import allocation
from allocation.balances import dues, fair_shares
from allocation.intervals import Interval, intersect, subtract, total
from scheduler.clock import dates_from, monday_of
from scheduler.models import Party, Schedule, Share, Slot
from scheduler.workflows.planning import balances, neighbours
from scheduler.workflows.planning.entries import Quota, bare_problem
from scheduler.workflows.planning.out_of_date import is_current
from scheduler.workflows.planning.problems import DayProblem, Slots, Standing
from scheduler.workflows.sales.orders import by_day, orders_in
from scheduler.workflows.station.day_inputs import asked_of

ROTATION_MEMORY = timedelta(weeks=8)


class History:
    """For a day that is about to be planned.

    An approved day that has not changed is planned with the balances that it had, so that nothing moves.
    If it was planned without any, it still is.
    """

    def __init__(self, run: Schedule, plain: DayProblem) -> None:
        self._run, self._plain = run, plain
        approved = run.channel.schedules.approved().for_lists().filter(date=run.date).first()
        self._approved = (
            {s.party: s for s in approved.shares.select_related("advertiser")} if approved else {}
        )
        self._is_unchanged = bool(approved and is_current(approved, plain.inputs))
        self._balances = self._opening_balances()
        self._asked, self._limits = self._as_shared()
        self._shares = self._fair_shares() if self._balances else {}

    def day_problem(self) -> DayProblem:
        plain = self._plain
        closed = neighbours.closed_breaks(self._run.channel, plain.inputs)
        heard = self._heard() if self._balances else {}
        entries, narrowed = [], set()
        for entry in plain.problem.advertisers:
            party = plain.names.parties[entry.name]
            if party in self._balances:
                share = self._shares.get(entry.name, 0)
                entry = replace(
                    entry, balance=self._balances[party], fair_share=share, heard=heard.get(party, ())
                )
            if entry.separation and party.advertiser.pk in closed:
                entry = self._kept_out(entry, closed[party.advertiser.pk])
                narrowed.add(entry.name)
            entries.append(entry)
        return replace(plain, problem=replace(plain.problem, advertisers=tuple(entries)), narrowed=narrowed)

    def standings(self, slots: Slots) -> dict[Party, Standing]:
        """Once the day has these slots."""
        if not self._balances:
            return {}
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
        plain, paces = self._plain, self._paces()
        quotas = {party: quota._replace(spare=0) for party, quota in plain.quotas.items()}
        quotas |= {p: quotas.get(p, Quota())._replace(spots=ceil(pace)) for p, pace in paces.items()}
        asked = bare_problem(plain.inputs, quotas)
        parties = plain.names.parties
        limits = {
            e.name: paces[parties[e.name]] * e.min_length
            for e in asked.advertisers
            if parties[e.name] in paces
        }
        if plain.settled_until:
            asked = replace(asked, advertisers=tuple(map(self._since_it_asked, asked.advertisers)))
        return asked, limits

    def _since_it_asked(self, entry: allocation.Advertiser) -> allocation.Advertiser:
        """One that joins a day on the air earns nothing for the hours that have gone."""
        plain = self._plain
        if (share := self._approved.get(plain.names.parties[entry.name])) and (
            share.fair_share or share.airtime
        ):
            return entry
        return replace(
            entry, windows=tuple(intersect(entry.windows, [(plain.settled_until, plain.problem.length)]))
        )

    def _paces(self) -> dict[Party, float]:
        """The most spots that each order without a promise can earn today. A week's add up to its number."""
        channel, on, monday = self._run.channel, self._run.date, monday_of(self._run.date)
        limited = [
            r.request
            for r in self._plain.inputs.requests
            if r.request.spots_per_week and not r.request.promised
        ]
        if not limited:
            return {}
        orders = by_day(
            orders_in(channel, monday, asked_of(channel, dates_from(monday, 7)), with_make_goods=False)
        )
        shares = Share.objects.filter(schedule__in=balances.standing_versions(channel, monday, on).values())
        earned = dict(shares.values_list("request").annotate(seconds=Sum(F("shortfall") + F("airtime"))))
        paces = {}
        for request in limited:
            if (order := orders.get((on, request.party))) and order.number:
                left = max(0, order.number - earned.get(order.request.pk, 0) / request.min_length)
                evenly = left / max(1, sum(day >= on for day in order.days))
                quota = self._plain.quotas.get(request.party, Quota())
                # Part of a spot is earned every day, but whole ones only on the days that can have them.
                today = max(quota.spots, min(evenly, max(1, quota.spots + quota.spare)))
                paces[request.party] = min(left, today)
        return paces

    def _heard(self) -> Mapping[Party, tuple[tuple[int, int], ...]]:
        """How many spots each campaign has lately had in each of this day's breaks."""
        inputs, run = self._plain.inputs, self._run
        if not inputs.breaks:
            return {}
        versions = balances.standing_versions(run.channel, run.date - ROTATION_MEMORY, run.date)
        spots = Slot.objects.filter(schedule__in=versions.values()).order_by()
        parties = {
            (r.request.advertiser_id, r.request.campaign): r.request.party
            for r in inputs.requests
            if r.request.whole_spots
        }
        counts: dict[Party, Counter[int]] = defaultdict(Counter)
        for advertiser, campaign, start, count in spots.values_list(
            "advertiser", "campaign", "start"
        ).annotate(Count("pk")):
            if (party := parties.get((advertiser, campaign))) and (
                where := neighbours.break_at(inputs.breaks, start)
            ):
                counts[party][where[0]] += count
        return {party: tuple(own.items()) for party, own in counts.items()}

    def _kept_out(self, entry: allocation.Advertiser, closed: list[Interval]) -> allocation.Advertiser:
        staying = [*entry.pinned, *(entry.previous if self._is_unchanged else ())]
        return replace(entry, windows=(*subtract(entry.windows, closed), *intersect(entry.windows, staying)))
