"""What the search is after, and so what a change to the schedule gains."""

from collections.abc import Sequence
from math import inf, log

from allocation.intervals import Interval
from allocation.paper.valuation import Valuation
from allocation.search.tuning import ENVY, WORTH

Slot = tuple[int, int, int, Interval]
"""(start, end, owner, the owner's window around it). Plain tuples are quick, and sort by time."""

Edit = tuple[int, list[Slot], list[Slot]]
"""(index, the slots that were there, the slots that are there now)."""

Gain = tuple[int, int, float]
"""In order of rank: what is made good, advertisers newly served, rise in weighted log airtime or merit.

What is made good is seconds of floor, plus promises in a unit that outweighs all the floors together.
"""

NO_GAIN: Gain = (0, 0, 0.0)
NO_LOSS: Gain = (0, 0, -1e-9)
BREACH: Gain = (-1, 0, -inf)
"""The gain of a trial that breaks a limit, which no stage accepts."""

PROMISE_STEPS = 10**9
"""Broken promises are counted in whole steps this fine, so that equal gains and losses cancel exactly."""


class Promises:
    """How far airtime falls short of the promises. The lower the sum, the higher `promises_kept`."""

    def __init__(self, valuations: Sequence[Valuation]) -> None:
        self.seconds = [valuation.promised for valuation in valuations]
        self.owners = [owner for owner, seconds in enumerate(self.seconds) if seconds]
        # One promise with nothing makes `promises_kept` zero, which is worse than all having one second.
        self._nothing = 1 + sum(self.shortfall(owner, 1) for owner in self.owners)

    def shortfall(self, owner: int, airtime: int) -> int:
        promised = self.seconds[owner]
        if airtime >= promised:
            return 0
        return round(PROMISE_STEPS * promised * log(promised / airtime)) if airtime else self._nothing

    def gain(self, owner: int, old: int, new: int) -> int:
        return self.shortfall(owner, old) - self.shortfall(owner, new)

    def mean_shortfall(self, airtime: Sequence[int]) -> float:
        steps = sum(self.shortfall(owner, airtime[owner]) for owner in self.owners)
        return steps / (PROMISE_STEPS * max(1, sum(self.seconds)))


class Aims:
    def __init__(self, valuations: Sequence[Valuation]) -> None:
        self.shares = int(sum(v.weight for v in valuations))  # The fractions of a firm add up to its weight.
        self.floors = [valuation.floor(self.shares) for valuation in valuations]
        self.promises = Promises(valuations)
        self.due = list(map(max, self.floors, self.promises.seconds))
        """The airtime that meets both an owner's floor and its promise."""
        self._all_floors = sum(self.floors)
        self.approved = {
            (*slot, owner)
            for owner, valuation in enumerate(valuations)
            for slot in set(valuation.advertiser.previous).difference(valuation.advertiser.pinned)
        }
        self.moving_cost = WORTH.moving_all_approved * self.shares / max(1, len(self.approved))
        self.most_slots: list[int] = []  # Empty when the number of slots does not matter.
        self.taking_turns = False
        """Whether `owed` decides who goes without. That would hinder the search for room for one more."""
        debts = sorted({valuation.advertiser.owed for valuation in valuations})
        self.debts_differ = len(debts) > 1 and not valuations[0].target
        ranks = {owed: place / len(debts) for place, owed in enumerate(debts)}
        self._ranks = [ranks[valuation.advertiser.owed] for valuation in valuations]
        self._weights = [v.weight + WORTH.owed_tie * ranks[v.advertiser.owed] for v in valuations]
        self._targets = [valuation.target for valuation in valuations]
        self._must_be_heard = [valuation.must_be_heard for valuation in valuations]
        self._least = [valuation.min_length for valuation in valuations]

    def change(self, owner: int, old: int, new: int) -> Gain:
        """The gain when the airtime of `owner` goes from `old` to `new`.

        In the sum of logs, one who is left out counts as having its least length. Serving a short slot
        instead of a long one then gains what the neighbours gain, which gathers room for one more.
        """
        due = self.due[owner]
        made_good = self._made_good(owner, old, new) if new < due or old < due else 0
        if target := self._targets[owner]:
            served = _newly_served(old, new) if self._must_be_heard[owner] else 0
            return made_good, served, target.worth(new) - target.worth(old)
        if new and old:
            return made_good, 0, self._weights[owner] * log(new / old)
        served, least = _newly_served(old, new), self._least[owner]
        turn = WORTH.owed_turn * self._ranks[owner] * served if self.taking_turns else 0
        return made_good, served, self._weights[owner] * log((new or least) / (old or least)) + turn

    def gain(
        self, before: dict[int, int], airtime: list[int], edits: list[Edit], held: list[list[Slot]]
    ) -> Gain:
        """The gain of `edits` to the slots `held`, whose owners had the airtime `before`."""
        made_good = served = 0
        welfare = 0.0
        for owner, old in before.items():
            if airtime[owner] != old:
                gain = self.change(owner, old, airtime[owner])
                made_good += gain[0]
                served += gain[1]
                welfare += gain[2]
        if self.most_slots:
            room = {owner: self.most_slots[owner] - len(held[owner]) for owner in before}
            welfare -= ENVY.extra_slot * _extra_slots(room, edits)
        if self.approved:
            moved = sum(self._approved_among(old) - self._approved_among(new) for _, old, new in edits)
            welfare -= self.moving_cost * moved
        return made_good, served, welfare

    def _made_good(self, owner: int, old: int, new: int) -> int:
        floor = self.floors[owner]
        kept = self.promises.gain(owner, old, new) if self.promises.seconds[owner] else 0
        return kept * (self._all_floors + 1) + min(new, floor) - min(old, floor)

    def _approved_among(self, slots: list[Slot]) -> int:
        return sum([slot[:3] in self.approved for slot in slots])


def _newly_served(old: int, new: int) -> int:
    """1 if the airtime rises from nothing, -1 if it falls to nothing, and otherwise 0."""
    return min(new, 1) - min(old, 1)


def _extra_slots(room: dict[int, int], edits: list[Edit]) -> int:
    """By how many `edits` raise the number of slots beyond those that their owners had `room` for."""
    before = sum([spare for spare in room.values() if spare < 0])
    for _, old, new in edits:
        for slot in old:
            room[slot[2]] += 1
        for slot in new:
            room[slot[2]] -= 1
    return before - sum([spare for spare in room.values() if spare < 0])
