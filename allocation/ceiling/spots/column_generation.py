"""The order of the work: steps for the prices, then a few rounds with the linear programme."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from allocation.ceiling.bound import Ceiling, Hints, from_logarithm
from allocation.ceiling.demand import Amounts, DemandIn, Numbers, Spots
from allocation.ceiling.spots import tuning
from allocation.ceiling.spots.counted_day import Day, counted
from allocation.ceiling.spots.linear_programme import Blend, Master
from allocation.ceiling.spots.prices import Haggling, Market, Trade
from allocation.paper.valuation import Valuation

if TYPE_CHECKING:
    from allocation.ceiling.spots.knapsacks import Knapsacks


class SpotCeiling(NamedTuple):
    ceiling: Ceiling
    loose: bool
    """Whether the divisible ceiling is worth trying too."""


def spot_ceiling(valuations: Sequence[Valuation], demand_in: DemandIn) -> SpotCeiling | None:
    """None if the day is too large, if no way was found to serve everyone, or if the solver fails."""
    if len(valuations) > tuning.MOST_ADVERTISERS or len(valuations[0].offered) > tuning.MOST_BREAKS:
        return None
    day = counted(valuations, demand_in)
    if day.cells > tuning.MOST_CELLS or (day.demand.needs_everyone and day.overfull):
        return None
    if not (found := _generate_columns(day)):
        return None
    ceiling, gap = found
    ceiling = ceiling._replace(nash=_tightened(day, ceiling))
    if not all(v.whole for v in valuations):
        # Its spots are arranged around slots that stay, so hints would mislead; and it has been rounded.
        return SpotCeiling(ceiling._replace(hints=None), loose=True)
    return SpotCeiling(ceiling, loose=gap > tuning.MOST_GAP or day.cut > tuning.MOST_CUT)


def _generate_columns(day: Day) -> tuple[Ceiling, float] | None:
    """The ceiling, and how far its logarithm is above the blend's. None without a blend that serves all."""
    # This loads numba, which the days that `spot_ceiling` turns away can do without.
    from allocation.ceiling.spots.knapsacks import Knapsacks

    knapsacks = Knapsacks(day)
    market = Market(day.demand, knapsacks)

    def ceiling(spots: Spots, hints: Hints | None = None) -> Ceiling:
        fair_shares = (spots * day.demand.lengths).astype(float).round(tuning.DECIMALS)
        return Ceiling(from_logarithm(market.bound), tuple(fair_shares.tolist()), hints)

    if _enough_for_all(day, knapsacks):
        return ceiling(day.demand.most), 0
    blend = _blend(day, market, _haggle(day, market))
    if not blend or not _will_do(day, blend):
        return None
    hints = Hints(blend.spots, market.prices, knapsacks.regrets(market.prices))
    return ceiling(blend.spots, hints), market.bound - blend.worth


def _tightened(day: Day, ceiling: Ceiling, splits: int = tuning.SPLIT_DEPTH) -> float:
    """Nobody can have part of a spot, so bound the day with that part rounded down, and then up."""
    is_small = len(day.circles) <= tuning.MOST_ADVERTISERS_TO_SPLIT
    if not (splits and ceiling.hints and is_small and day.demand.needs_everyone):
        return ceiling.nash
    spots = ceiling.hints.spots
    at_stake = day.demand.weights * np.abs(spots - spots.round()) / spots
    if at_stake.max() < tuning.WORTH_SPLITTING:
        return ceiling.nash
    who, bounds = int(at_stake.argmax()), []
    for half in day.halves(who, int(spots[who])):
        found = _generate_columns(half)
        bounds.append(_tightened(half, found[0], splits - 1) if found else ceiling.nash)
    return min(ceiling.nash, max(bounds))


def _enough_for_all(day: Day, knapsacks: "Knapsacks") -> bool:
    """Whether a few tries find room for everyone's most spots. Those left short count more in the next."""
    needs = np.ceil(day.demand.most - day.demand.pinned).astype(np.int64)
    if needs @ day.demand.lengths > day.room.sum():
        return False
    priorities = day.demand.lengths.astype(float)
    for _ in range(tuning.TRIES_FOR_ALL):
        short = knapsacks.serve(needs, priorities) > 0
        if not short.any():
            return True
        priorities[short] *= tuning.PROMOTION
    return False


def _haggle(day: Day, market: Market) -> list[Trade]:
    """The last of the trades, by when the prices have nearly settled."""
    steps = min(tuning.STEPS_FOR_AN_ADVERTISER * len(market.prices), tuning.CELLS_IN_STEPS // (day.cells + 1))
    steps = max(tuning.FEWEST_STEPS, min(steps, tuning.MOST_STEPS))
    haggling = Haggling(day, market)
    trades = [haggling.step(size) for size in np.geomspace(tuning.FIRST_STEP, tuning.LAST_STEP, steps)]
    return trades[-int(tuning.AVERAGED * steps) :]


def _blend(day: Day, market: Market, trades: list[Trade]) -> Blend | None:
    market.trade(np.mean([trade.prices for trade in trades], axis=0))
    mean = np.mean([trade.fillings for trade in trades], axis=0)
    offers: list[Amounts | Numbers] = [mean, *(trade.fillings for trade in trades[-tuning.LATEST :])]
    expected, blend = day.demand.at(market.prices), None
    for precision in day.demand.precisions:
        if not (blend := _solve(day, market, Master(day, expected, precision), offers)):
            return None
        expected = blend.spots
    return blend


def _solve(day: Day, market: Market, master: Master, offers: list[Amounts | Numbers]) -> Blend | None:
    """The fillings that are met on the way are added to `offers`."""
    offered, blend = 0, None
    patience = max(day.demand.patience, tuning.MIXED_PATIENCE if day.demand.least.max() > 1 else 1)
    for solved in range(1, tuning.MOST_BLENDS + 1):
        for fillings in offers[offered:]:
            master.offer(fillings)
        offered, blend = len(offers), master.solve()
        if not blend or market.bound - blend.worth < tuning.CLOSE_ENOUGH * min(day.demand.precisions) ** 0.5:
            break
        tried = [(1 - part) * market.prices + part * blend.prices for part in tuning.TOWARDS_BLEND]
        offers += [market.trade(prices).fillings for prices in tried]
        is_near = market.bound - blend.worth < tuning.NEAR
        enough = tuning.WORK_WHEN_NEAR if is_near else tuning.WORK_WHEN_FAR
        if _will_do(day, blend) and solved * len(blend.spots) >= enough * patience:
            break
    return blend


def _will_do(day: Day, blend: Blend) -> bool:
    return blend.serves_everyone or not day.demand.needs_everyone
