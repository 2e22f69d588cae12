"""The dearest way to fill each break, given a price for each advertiser's spot. The work is compiled."""

from typing import NamedTuple

import numpy as np

from allocation.ceiling.demand import Amounts, Numbers
from allocation.ceiling.spots.counted_day import Day
from allocation.ceiling.spots.tuning import LAST_CHANCE
from allocation.compiling import compiled, entry_point


class Options(NamedTuple):
    """Each option is a number of one advertiser's spots in one break. They run by break and circle."""

    who: Numbers
    spots: Numbers
    size: Numbers
    circle_start: Numbers
    """The first option of the same break and circle. Of those, at most one is taken."""
    break_start: Numbers
    """For each break, its first option; and then the number of options."""
    room: Numbers
    """For each break, in the unit of `size`."""


class Knapsacks:
    def __init__(self, day: Day) -> None:
        self._fits, self._sizes = day.fits, day.demand.lengths // day.unit
        self._options = options = _options(day)
        self._table = np.zeros((np.diff(options.break_start).max() + 1, options.room.max() + 1))

    def fill(self, prices: Amounts) -> Numbers:
        """The spots that bring in the most, by break and advertiser."""
        fillings = np.zeros(self._fits.shape, np.int64)
        _fill_breaks(self._options, prices, self._table, fillings)
        return fillings

    def regrets(self, prices: Amounts) -> Amounts:
        """By break and advertiser, at least how much less the break brings in if it must hold one spot."""
        rooms = self._options.room[:, np.newaxis]
        takings = np.zeros((len(rooms), self._table.shape[1]))
        _note_takings(self._options, prices, self._table, takings)
        beside = np.take_along_axis(takings, np.maximum(rooms - self._sizes, 0), axis=1)
        return np.asarray(np.maximum(np.take_along_axis(takings, rooms, axis=1) - prices - beside, 0))

    def serve(self, needs: Numbers, priorities: Amounts) -> Numbers:
        """Fill the breaks in turn, favouring those whose chances are running out. Gives the needs left."""
        left, prices, fillings = needs.copy(), np.zeros(len(needs)), np.zeros(self._fits.shape, np.int64)
        chances = self._fits[::-1].cumsum(axis=0)[::-1].copy()
        _serve_in_turn(self._options, left, chances, priorities, prices, self._table, fillings)
        return left


def _options(day: Day) -> Options:
    by_circle = day.circles.argsort(kind="stable")
    where, column = np.nonzero(day.fits[:, by_circle])
    who = by_circle[column]
    steps = day.steps[who]
    most = day.fits[where, who] // steps
    fewest = np.clip(day.demand.least[who] // steps, 1, most)
    counts = most - fewest + 1
    where, who = where.repeat(counts), who.repeat(counts)
    spots = (np.arange(len(who)) - (counts.cumsum() - counts - fewest).repeat(counts)) * steps.repeat(counts)
    circles = where * len(day.circles) + day.circles[who]
    return Options(
        who,
        spots,
        size=spots * day.demand.lengths[who] // day.unit,
        circle_start=circles.searchsorted(circles),
        break_start=where.searchsorted(np.arange(len(day.room) + 1)),
        room=day.room // day.unit,
    )


@entry_point
def _fill_breaks(options: Options, prices: Amounts, table: Amounts, fillings: Numbers) -> None:
    for where in range(len(options.room)):
        _tabulate(options, where, prices, table)
        _trace_back(options, where, table, fillings[where])


@entry_point
def _note_takings(options: Options, prices: Amounts, table: Amounts, takings: Amounts) -> None:
    for where in range(len(options.room)):
        _tabulate(options, where, prices, table)
        for room in range(options.room[where] + 1):
            takings[where, room] = table[options.break_start[where + 1] - options.break_start[where], room]


@entry_point
def _serve_in_turn(
    options: Options,
    needs: Numbers,
    chances: Numbers,
    priorities: Amounts,
    prices: Amounts,
    table: Amounts,
    fillings: Numbers,
) -> None:
    for where in range(len(options.room)):
        for who in range(len(needs)):
            to_spare = max(chances[where, who] - needs[who], 0)
            prices[who] = priorities[who] * needs[who] / (to_spare + LAST_CHANCE)
        _tabulate(options, where, prices, table)
        _trace_back(options, where, table, fillings[where])
        for who in range(len(needs)):
            needs[who] = max(needs[who] - fillings[where, who], 0)


@compiled
def _tabulate(options: Options, where: int, prices: Amounts, table: Amounts) -> None:
    """Make `table[k, room]` the most that the break's first k options bring in within that room."""
    first, width = options.break_start[where], options.room[where] + 1
    for option in range(first, options.break_start[where + 1]):
        without, row = table[option - first], table[option - first + 1]
        other_circles = table[options.circle_start[option] - first]
        size = min(options.size[option], width)
        price = options.spots[option] * prices[options.who[option]]
        for room in range(size):
            row[room] = without[room]
        _keep_dearer(row[size:width], without[size:width], other_circles, price)


@compiled
def _keep_dearer(row: Amounts, without: Amounts, others: Amounts, price: float) -> None:
    for room in range(len(row)):
        row[room] = max(without[room], others[room] + price)


@compiled
def _trace_back(options: Options, where: int, table: Amounts, filling: Numbers) -> None:
    first, room = options.break_start[where], options.room[where]
    option = options.break_start[where + 1] - 1
    while option >= first:
        if table[option - first + 1, room] > table[option - first, room]:
            filling[options.who[option]] = options.spots[option]
            room -= options.size[option]
            option = options.circle_start[option]
        option -= 1
