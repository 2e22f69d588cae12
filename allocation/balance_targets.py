"""Fairness over many days: each day's fair shares, and the balances that steer a day towards them.

A day can give only whole slots, and left to itself it rounds the same way every time. A *fair share* is an
advertiser's seconds in the fairest blend of all the possible days, so it may be part of a slot. A *balance*
is the fair shares so far, less the airtime. Each day aims at the sum of the two.

A second at that target is priced as in the blend, so that a day stays among those that the blend is made
of, and the balances choose which of them it is.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from math import exp, inf
from statistics import fmean

from allocation.ceiling import fairest_blend
from allocation.intervals import total
from allocation.paper.valuation import Target, Valuation, valuations
from allocation.problem.day import Problem

GIVE_IN_SLOTS, GIVE_IN_SHARES = 4, 0.25
"""A target's `give` is the larger of these. With less, a day wastes time to be exact; with more, it lags."""
MOST_HEEDED = 2
"""A day heeds a balance up to this many times the `give`. The rest waits for later days."""
LEAST_PRICED = 0.03
"""A smaller share is priced as if it were this much of a slot."""
NEGLIGIBLE = 0.01
"""In seconds."""

Seconds = Mapping[str, float]


def fair_shares(problem: Problem, limits: Seconds | None = None) -> dict[str, float]:
    """Each advertiser's seconds in the fairest blend that keeps the promises.

    `limits` are the most seconds that some may have on an average day, such as a seventh of a week's.
    """
    wants = valuations(problem)
    stakes, shut_out = _stakes(wants), _shut_out(wants)
    most = [0 if v in shut_out else _limit(v, limits) for v in wants]
    shares = fairest_blend(wants, stakes, most) if any(map(_is_sharing, wants)) else most
    alike: dict[Hashable, dict[str, float]] = defaultdict(dict)
    for v, stake, limit, share in zip(wants, stakes, most, shares, strict=True):
        rules = v.min_length, v.whole, v.per_break, v.category, v.separation, v.promised, v.advertiser.pinned
        alike[tuple(v.wanted), rules, v.advertiser.owner, stake, limit][v.name] = share
    # The solver may leave like requests a little apart.
    means = {name: round(fmean(group.values()), 3) for group in alike.values() for name in group}
    return {advertiser.name: means.get(advertiser.name, 0.0) for advertiser in problem.advertisers}


def with_fair_shares(problem: Problem) -> Problem:
    """A problem that keeps balances, with the fair shares that it does not state worked out."""
    if not problem.keeps_balances or all(entry.fair_share is not None for entry in problem.advertisers):
        return problem
    shares = fair_shares(problem)
    entries = (
        replace(entry, balance=entry.balance or 0, fair_share=shares[entry.name])
        if entry.fair_share is None
        else entry
        for entry in problem.advertisers
    )
    return replace(problem, advertisers=tuple(entries))


def steered(problem: Problem) -> list[Valuation]:
    """The day's valuations. If it keeps balances, each has its target."""
    wants = valuations(problem)
    if problem.keeps_balances:
        firms: dict[Hashable, list[tuple[Valuation, float]]] = defaultdict(list)
        for valuation, stake in zip(wants, _stakes(wants), strict=True):
            # A campaign that has only its promise stands apart from its owner's others.
            firms[valuation.firm if _is_sharing(valuation) else (valuation.name,)].append((valuation, stake))
        for campaigns in firms.values():
            _set_targets(campaigns)
    return wants


def merit(wants: Sequence[Valuation], airtime: Seconds) -> float:
    """What a day that keeps balances raises, in place of `nash`. It is 1 if everyone is on target."""
    worth = sum(v.target.worth(airtime.get(v.name, 0)) for v in wants if v.target)
    return exp(worth / sum(v.weight for v in wants)) if wants else 1.0


def dues(
    problem: Problem, shares: Seconds, airtime: Seconds, limits: Seconds | None = None
) -> dict[str, float]:
    """The fair shares, scaled to add up to what the day gave out.

    No real day quite reaches the blend. If that loss were owed to everyone, their balances would grow for
    ever and a newcomer would have to wait for them. A share that a limit or a promise sets is not scaled.
    """
    contending = {
        v.name: limit
        for v in valuations(problem)
        if v.promised + NEGLIGIBLE < shares[v.name] < (limit := _limit(v, limits)) - NEGLIGIBLE
    }
    scale = sum(airtime.get(name, 0) for name in contending) / (sum(shares[name] for name in contending) or 1)
    return dict(shares) | {name: min(limit, scale * shares[name]) for name, limit in contending.items()}


def _shut_out(wants: Sequence[Valuation]) -> set[Valuation]:
    """Those whose shortest slot would leave too little for the others' guaranteed floors, on every day."""
    if not all(v.guaranteed for v in wants):
        return set()
    floors = [v.floor(len(wants)) for v in wants]
    left = total(part for v in wants for part in v.wanted) - sum(floors)
    return {v for v, floor in zip(wants, floors, strict=True) if v.min_length > left + floor}


def _limit(valuation: Valuation, limits: Seconds | None) -> float:
    return min(valuation.most_airtime, (limits or {}).get(valuation.name, inf))


def _is_sharing(valuation: Valuation) -> bool:
    return valuation.promised < valuation.most_airtime


def _stakes(wants: Sequence[Valuation]) -> list[float]:
    """The weights. A campaign that has only its promise takes none from its owner's other campaigns."""
    sharing = Counter(v.firm for v in wants if _is_sharing(v))
    return [v.advertiser.weight / (sharing[v.firm] if _is_sharing(v) else 1) for v in wants]


def _set_targets(campaigns: Sequence[tuple[Valuation, float]]) -> None:
    """For the campaigns of one owner, each with its stake."""
    shares = [v.advertiser.fair_share or 0 for v, _ in campaigns]
    gives = [
        max(v.min_length * max(0.5, GIVE_IN_SLOTS / len(campaigns)), GIVE_IN_SHARES * share)
        for (v, _), share in zip(campaigns, shares, strict=True)
    ]
    targets = []
    for (v, _), share, give in zip(campaigns, shares, gives, strict=True):
        most = MOST_HEEDED * max(give, v.min_length)
        targets.append(share + max(-most, min(most, v.advertiser.balance or 0)))
    if len(campaigns) > 1:
        targets = _in_turn(targets, [v.min_length for v, _ in campaigns])
    for (v, stake), share, target, give in zip(campaigns, shares, targets, gives, strict=True):
        v.target = Target(target, stake / max(share, LEAST_PRICED * v.min_length), give)


def _in_turn(targets: Sequence[float], lengths: Sequence[int]) -> list[float]:
    """Targets at which campaigns together ask for slots just as one entry with their whole target would.

    Eight that are each due half a slot would otherwise all be served, or all wait. So the whole target is
    dealt out, slot by slot, to whichever is furthest behind, and the next slots are put in a queue.
    """
    left, dealt = sum(targets), [0] * len(targets)
    queue = sorted((0.5 - targets[who] / length, who) for who, length in enumerate(lengths))
    while left >= lengths[queue[0][1]]:
        ahead, who = queue[0]
        heapq.heapreplace(queue, (ahead + 1, who))
        left, dealt[who] = left - lengths[who], dealt[who] + lengths[who]
    staggered = list(targets)
    for _, who in sorted(queue):
        half = lengths[who] / 2
        staggered[who] = dealt[who] + half + (left - half) / len(targets)
        left -= lengths[who]
    return staggered
