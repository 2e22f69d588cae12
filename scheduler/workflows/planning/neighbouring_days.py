"""What the days around it add to a day's problem: balances, fair shares, rotation and separation."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace
from datetime import date, timedelta
from math import ceil

from django.db.models import Count, Exists, F, OuterRef, Q, Sum

import allocation
from allocation.balance_targets import dues, fair_shares
from allocation.intervals import Interval, intersect, span_at, subtract, total
from scheduler.clock import ONE_DAY, monday_of
from scheduler.models import Channel, Party, Period, Schedule, Share, Slot, Status
from scheduler.models.people import LINE_KEY, LineKey
from scheduler.models.schedules import UNDECIDED
from scheduler.workflows.ledger.ordered_vs_placed import tallies
from scheduler.workflows.planning import balances
from scheduler.workflows.planning.engine_advertisers import Quota, Quotas, bare_problem
from scheduler.workflows.planning.engine_input import DayProblem, Standing
from scheduler.workflows.station.day_inputs import DayInputs, inputs_for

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
        self._is_unchanged = bool(approved and plain.inputs.is_basis_of(approved))
        self._balances = self._opening_balances()
        self._asked, self._limits = self._as_shared()
        self._shares = self._fair_shares()

    def day_problem(self) -> DayProblem:
        plain = self._plain
        closed = closed_breaks(self._run.channel, plain.inputs)
        heard = _heard(self._run, plain.inputs.breaks or [])
        entries, narrowed = [], set()
        for entry in plain.problem.advertisers:
            party = plain.names.parties[entry.name]
            if party in self._balances:
                spots = heard[party.key] if entry.whole_spots else Counter[int]()
                entry = replace(
                    entry,
                    balance=self._balances[party],
                    fair_share=None if entry.filler else self._shares.get(entry.name, 0),
                    heard=tuple(spots.items()),
                )
            if entry.separation and party.advertiser.pk in closed:
                entry = self._kept_out(entry, closed[party.advertiser.pk])
                narrowed.add(entry.name)
            entries.append(entry)
        return replace(plain, problem=replace(plain.problem, advertisers=tuple(entries)), narrowed=narrowed)

    def standings(self, result: allocation.Result) -> dict[Party, Standing]:
        """Once the day is divided. Only then is it known what was left for filler to share."""
        names, carried, slots = self._plain.names, self._plain.carried, result.slots
        airtime = {name: total([*slots.get(name, ()), *carried.get(name, ())]) for name in names.parties}
        due = dues(self._asked, self._shares, airtime, self._limits)
        shares = dict(self._shares)
        for name in (entry.name for entry in self._plain.problem.advertisers if entry.filler):
            shares[name], opening = result.fair_shares[name], self._balances.get(names.parties[name], 0)
            due[name] = result.balances.get(name, 0) - opening + airtime[name]
        return {
            party: Standing(balance, shares.get(names.of[party], 0), due.get(names.of[party], 0))
            for party, balance in self._balances.items()
        }

    def _opening_balances(self) -> dict[Party, float]:
        """A promise stands outside the sharing, so its balance is zero."""
        requests = [day_request.request for day_request in self._plain.inputs.requests]
        if not self._is_unchanged:
            own: dict[Party, float] = {}
            for filler in {request.filler for request in requests}:
                earlier = balances.before(self._run.channel, self._run.date, filler)
                asking = (r.party for r in requests if r.filler == filler and not r.promised)
                own |= balances.of_those_asking(earlier, asking)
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


def _heard(run: Schedule, breaks: list[Interval]) -> Mapping[LineKey, Counter[int]]:
    """How many spots each line has lately had in each of these breaks, by the break's start."""
    versions = balances.standing_versions(run.channel, run.date - ROTATION_MEMORY, run.date) if breaks else {}
    slots = Slot.objects.filter(schedule__in=versions.values()).order_by()
    by_start = slots.values_list(*LINE_KEY, "start").annotate(Count("pk"))
    heard: dict[LineKey, Counter[int]] = defaultdict(Counter)
    for advertiser, campaign, line, start, count in by_start:
        if where := span_at(breaks, start):
            heard[advertiser, campaign, line][where[0]] += count
    return heard


def paces(channel: Channel, inputs: DayInputs, quotas: Quotas) -> dict[Party, float]:
    """How much of a fair share an order without a promise can earn in a day. A week's add up to its number.

    In spots. An order earns part of one on each of its days, but whole ones only where they can fall.
    """
    requests = [each.request for each in inputs.requests]
    limited = [request for request in requests if request.number and not (request.promised or request.filler)]
    if not limited:
        return {}
    on, monday = inputs.day.date, monday_of(inputs.day.date)
    weeks = {tally.request.party: tally for tally in tallies(channel, on) if on in tally.counts_on}
    earned, found = _earned(channel, monday, on), dict[Party, float]()
    for request in limited:
        week, quota = weeks.get(request.party), quotas.get(request.party, Quota())
        if request.period == Period.DAY:
            found[request.party] = quota.spots + quota.spare
        elif week and week.ordered:
            left = max(0, week.ordered - earned.get(week.request.pk, 0) / request.min_length)
            evenly = left / max(1, sum(day >= on for day in week.days))
            most_today = max(1, quota.spots + quota.spare)
            found[request.party] = min(left, most_today, max(evenly, quota.spots))
    return found


def _earned(channel: Channel, monday: date, on: date) -> dict[int, float]:
    """By request, the seconds that were due on the week's earlier days."""
    versions = balances.standing_versions(channel, monday, on).values()
    shares = Share.objects.filter(schedule__in=versions).exclude(due=None)
    return dict(shares.values_list("request").annotate(due=Sum(F("shortfall") + F("airtime"))))


def closed_breaks(channel: Channel, inputs: DayInputs) -> dict[int, list[Interval]]:
    """By advertiser, the breaks that are too near one of its spots on the day before or after.

    Either a day's approved version or its newest draft may air, so both count. Filler closes no break to
    its advertiser's other lines.
    """
    apart = {each.request.advertiser_id: each.separation for each in inputs.requests if each.separation}
    if not apart or not inputs.breaks:
        return {}
    day, reach = inputs.day, max(apart.values())
    paying = {each.request.advertiser_id for each in inputs.requests if not each.request.filler}
    eve, morrow = inputs_for(channel, [day.date - ONE_DAY, day.date + ONE_DAY], asked=[]).values()
    newer = channel.schedules.having(UNDECIDED).filter(date=OuterRef("date"), version__gt=OuterRef("version"))
    standing = channel.schedules.filter(Q(status=Status.APPROVED) | Q(~Exists(newer), status=Status.DRAFT))
    closed: dict[int, list[Interval]] = defaultdict(list)
    for other, shift, near in (
        (eve, -eve.day.length, Q(start__gt=eve.day.length - reach)),
        (morrow, day.length, Q(start__lt=2 * reach)),
    ):
        spots = Slot.objects.filter(
            near, schedule__in=standing.filter(date=other.day.date), advertiser__in=apart
        )
        for advertiser, start, is_filler in spots.values_list("advertiser", "start", "request__filler"):
            if is_filler and advertiser in paying:
                continue
            opens = shift + (span_at(other.breaks or [], start) or (start,))[0]
            closed[advertiser] += [span for span in inputs.breaks if abs(span[0] - opens) < apart[advertiser]]
    return {advertiser: spans for advertiser, spans in closed.items() if spans}
