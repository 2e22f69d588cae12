"""What the search is after, and so what a change to the schedule gains."""

from collections.abc import Sequence
from math import inf, log

from allocation.intervals import Interval
from allocation.paper.valuation import Valuation

Slot = tuple[int, int, int, Interval]
"""(start, end, owner, the owner's window around it). Plain tuples are quick, and sort by time."""

Edit = tuple[int, list[Slot], list[Slot]]
"""(index, the slots that were there, the slots that are there now)."""

Gain = tuple[int, int, float]
"""In order of rank: seconds of floor made good, advertisers newly served, rise in weighted log airtime."""

NO_GAIN: Gain = (0, 0, 0.0)
NO_LOSS: Gain = (0, 0, -1e-9)
BREACH: Gain = (-1, 0, -inf)
"""The gain of a trial that breaks a limit, which no stage accepts."""

EXTRA_SLOT = 0.15
"""What each slot beyond an owner's `most_slots` costs, in log airtime."""

UPHEAVAL = 0.03
"""The share of `nash` that it would cost to move every approved slot."""

OWED_TIE = 1e-4
"""How much more the airtime of the one owed most counts: enough to decide a tie and no more."""

OWED_TURN = 10
"""What serving the one owed most is worth beyond serving the one owed least, in log airtime."""


class Aims:
    def __init__(self, valuations: Sequence[Valuation]) -> None:
        self.shares = sum(valuation.weight for valuation in valuations)
        self.floors = [valuation.floor(self.shares) for valuation in valuations]
        self.approved = {
            (*slot, owner)
            for owner, valuation in enumerate(valuations)
            for slot in set(valuation.advertiser.previous).difference(valuation.advertiser.pinned)
        }
        self.moving_cost = UPHEAVAL * self.shares / max(1, len(self.approved))
        self.most_slots: list[int] = []  # Empty when the number of slots does not matter.
        self.taking_turns = False
        """Whether `owed` decides who goes without. That would hinder the search for room for one more."""
        debts = sorted({valuation.advertiser.owed for valuation in valuations})
        self.debts_differ = len(debts) > 1
        ranks = {owed: place / len(debts) for place, owed in enumerate(debts)}
        self._ranks = [ranks[valuation.advertiser.owed] for valuation in valuations]
        self._weights = [v.weight + OWED_TIE * ranks[v.advertiser.owed] for v in valuations]
        self._least = [valuation.min_length for valuation in valuations]

    def change(self, owner: int, old: int, new: int) -> Gain:
        """The gain when the airtime of `owner` goes from `old` to `new`.

        In the sum of logs, one who is left out counts as having its least length. Serving a short slot
        instead of a long one then gains what the neighbours gain, which gathers room for one more.
        """
        floor = self.floors[owner]
        made_good = min(new, floor) - min(old, floor) if new < floor or old < floor else 0
        if new and old:
            return made_good, 0, self._weights[owner] * log(new / old)
        served, least = bool(new) - bool(old), self._least[owner]
        turn = OWED_TURN * self._ranks[owner] * served * self.taking_turns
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
            welfare -= EXTRA_SLOT * _extra_slots(room, edits)
        if self.approved:
            moved = sum(self._approved_among(old) - self._approved_among(new) for _, old, new in edits)
            welfare -= self.moving_cost * moved
        return made_good, served, welfare

    def _approved_among(self, slots: list[Slot]) -> int:
        return sum([slot[:3] in self.approved for slot in slots])


def _extra_slots(room: dict[int, int], edits: list[Edit]) -> int:
    """By how many `edits` raise the number of slots beyond those that their owners had `room` for."""
    before = sum([spare for spare in room.values() if spare < 0])
    for _, old, new in edits:
        for slot in old:
            room[slot[2]] += 1
        for slot in new:
            room[slot[2]] -= 1
    return before - sum([spare for spare in room.values() if spare < 0])
