"""The stages of the general search, which both searching methods are made of.

It chooses only the order of the slots and their owners. `slot_borders` works out where each one ends.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from random import Random

from allocation.paper.moving_knife import moving_knife
from allocation.paper.valuation import Pieces, Valuation
from allocation.search.annealing import Judge, Moves, anneal, keep_unless_worse, who_wants_when
from allocation.search.envy import Envy, EnvyMoves, trim_all
from allocation.search.gains import BREACH
from allocation.search.outcome import Judging, Outcome, Settings, can_compile, in_short_breaks
from allocation.search.spreading import spread_out
from allocation.search.tuning import ENVY, HEAT, PACKING, STEPS
from allocation.search.turn_taking import take_turns
from allocation.search.unsold_time import close_gaps, hand_out_leftovers
from allocation.search.working_schedule import Schedule


class Search:
    """A schedule that keeps every guaranteed floor from `raise_nash` on, and the stages that improve it.

    It starts from the approved slots. Without any, it starts from Algorithm 1 if a guaranteed floor is above
    zero, and else from the pins and the promised spots.

    A stage is told `share`: how much of the progress still to be reported is its own. Stages are counted
    in moves, not seconds, so that a slow machine gives the same slots.
    """

    def __init__(self, valuations: Sequence[Valuation], settings: Settings) -> None:
        self.schedule = schedule = Schedule(valuations)
        self._settings = settings
        self._judging = Judging(valuations, settings.ceiling)
        self.approved: tuple[Outcome, Pieces] | None = None
        """The approved schedule, if it breaks no rule and no guarantee. Only a real gain replaces it."""
        if not schedule.aims.approved:
            self._secure_promises()
            self._secure_floors()
        elif self._restore_approved() and not self._guarantee_missed():
            self.approved = self.outcome(), schedule.pieces()
        self._random = Random(settings.seed)
        self._size = size = len(valuations)
        self._cells = who_wants_when(self.schedule)
        self._moves = Moves(self.schedule, self._random, self._cells)
        windows = sum(len(valuation.wanted) for valuation in valuations)
        self.work = STEPS.whole_spot_work if schedule.has_whole_spots else 1
        self._steps = STEPS.for_nash(size, windows, self.work)
        self._hot, self._warm = HEAT.hot(size), HEAT.warm(size)
        if schedule.aims.approved:
            # Heat would scatter the approved slots, and no move aims to put them back.
            gentle = schedule.aims.moving_cost / HEAT.approved_part
            self._hot = self._warm = max(HEAT.cold, min(self._warm, gentle))
        packable = _packable_windows(schedule) / windows
        self._packed_share = 0 if schedule.aims.approved else PACKING.share_of_work(packable)
        if in_short_breaks(valuations, settings):
            self._packing_effort = max(PACKING.least_effort, self._packed_share)
        else:
            self._packing_effort = packable

    def raise_nash(self, share: float, thoroughness: float = 1) -> None:
        schedule, packed = self.schedule, self._packed_share
        steps = thoroughness * self._steps * (1 - packed)
        self._anneal(schedule, self._moves, steps, self._hot, share * (1 - packed), self.at_ceiling)
        if self._secure_floors():
            self.raise_nash(share, thoroughness)
            return
        if self._packing_effort and can_compile(schedule.valuations):
            self._pack(thoroughness * self._packing_effort, share * packed)
        hand_out_leftovers(schedule)
        schedule.keep()
        self.adopt(schedule.pieces())

    def serve_those_owed(self, share: float) -> None:
        """Without serving fewer, let those who are owed least be the ones who go without."""
        schedule = self.schedule
        if schedule.left_out and schedule.aims.debts_differ and not schedule.aims.approved:
            schedule.aims.taking_turns = True
            steps = self._steps / STEPS.owed_part
            self._anneal(schedule, self._moves, steps, self._warm, share, lambda: False)

    def loosen(self, envy: Envy, share: float) -> None:
        """Steer owners to fewer, longer slots, since a slot of the least length cannot be trimmed."""
        schedule = self.schedule
        unenvied = [airtime - envy.keenest(owner)[1] for owner, airtime in enumerate(schedule.airtime)]
        schedule.aims.most_slots = most_slots = [
            v.usable if v.whole else max(1, int((1 - ENVY.trimmable) * airtime / v.min_length))
            for airtime, v in zip(unenvied, schedule.valuations, strict=True)
        ]
        if any(len(held) > most for held, most in zip(schedule.held, most_slots, strict=True)):
            steps = STEPS.for_loosening(self._size)
            self._anneal(schedule, self._moves, steps, self._warm, share, lambda: False)

    def price_out(self, envy: Envy, share: float) -> None:
        """Go on raising `nash`, but paying for envy, until there is none."""
        envy.price = ENVY.price * self.schedule.aims.shares / max(1, sum(self.schedule.airtime))
        self._anneal_with(envy, share, lambda: not envy.total)

    def trim(self, envy: Envy, drop: bool = False) -> None:
        trim_all(self.schedule, envy, drop, self.carry_on)

    def regain(self, envy: Envy, share: float) -> None:
        """Lessen envy at any cost but a floor, and win back the airtime that can be had without more."""
        envy.price = None
        self.schedule.aims.most_slots = []
        self._anneal_with(envy, share, lambda: not envy.total and self.at_ceiling())

    def adopt(self, pieces: Pieces) -> None:
        self.schedule.adopt(pieces)
        self.schedule.keep()

    def finish(self, envy: Envy | None, sell_all: bool) -> Pieces:
        """Settle the ties without adding to `envy`, and return the slots, pins included.

        An approved schedule that is kept is neither spread over more hours nor dealt out by `owed`.
        """
        schedule = self.schedule
        judge = envy or schedule
        unchanged = self.approved is not None and not self.outcome().really_beats(self.approved[0])
        if self.approved and unchanged:
            self.adopt(self.approved[1])
            if envy:
                envy.recount()
        else:
            steps = self._settings.effort * STEPS.for_spreading(self._size)
            spread_out(schedule, judge, self._random, round(steps), self.carry_on)
        self._tidy(judge, sell_all)
        if self.at_ceiling():
            self._settings.watch.reach_ceiling()
        pieces = schedule.pieces() if unchanged else take_turns(schedule.valuations, schedule.pieces())
        return [sorted([*piece, *pins]) for piece, pins in zip(pieces, schedule.pins, strict=True)]

    def outcome(self) -> Outcome:
        return self._judging.outcome(self.schedule.airtime)

    def at_ceiling(self) -> bool:
        return not self.schedule.left_out and self.outcome().at_ceiling

    def carry_on(self) -> bool:
        return self._settings.watch.carry_on()

    def _guarantee_missed(self) -> bool:
        return self._judging.misses_guarantee(self.outcome())

    def _restore_approved(self) -> bool:
        """Put back each approved slot that the requests still allow, and say whether all were."""
        schedule = self.schedule
        for start, end, owner in sorted(schedule.aims.approved):
            least = schedule.least[owner]
            right_length = end - start == least if schedule.valuations[owner].whole else end - start >= least
            if right_length and schedule.window_around(owner, start, end) and not schedule.during(start, end):
                schedule.add(owner, (start, end))
                if schedule.gain(BREACH) == BREACH:
                    schedule.undo()
                else:
                    schedule.keep()
        return len(schedule.slots) == len(schedule.aims.approved)

    def _secure_promises(self) -> None:
        """Promised spots are easiest to place while the day is empty."""
        if self.outcome().broken_promises and can_compile(self.schedule.valuations):
            from allocation.search import spots

            self.adopt(spots.place_promised(self.schedule.valuations, self._settings, share=0.1))

    def _secure_floors(self) -> bool:
        """Start again from Algorithm 1 if a guaranteed floor is missed, and say whether one was."""
        missed = self._guarantee_missed()
        if missed:
            self.adopt(moving_knife(self.schedule.valuations))
        return missed

    def _tidy(self, judge: Judge, sell_all: bool) -> None:
        """Closing gaps can make room for a slot, and a new slot can leave a gap."""
        while True:
            if self._settings.has_breaks:
                close_gaps(self.schedule, judge)
            if not (sell_all and hand_out_leftovers(self.schedule) and keep_unless_worse(judge)):
                return

    def _pack(self, thoroughness: float, share: float) -> None:
        """Let the compiled search rearrange the whole spots."""
        from allocation.search import spots

        schedule, effort = self.schedule, thoroughness * self._settings.effort
        settings = replace(self._settings, seed=self._random.getrandbits(63), effort=effort)
        schedule.adopt(spots.rearrange(schedule.valuations, schedule.pieces(), settings, share))
        keep_unless_worse(schedule)

    def _anneal_with(self, envy: Envy, share: float, enough: Callable[[], bool]) -> None:
        moves = EnvyMoves(self.schedule, self._random, self._cells, envy)
        self._anneal(envy, moves, STEPS.for_envy(self._size), self._warm, share, enough)

    def _anneal(
        self, judge: Judge, moves: Moves, steps: float, hot: float, share: float, enough: Callable[[], bool]
    ) -> None:
        steps = round(self._settings.effort * steps)
        with self._settings.watch.stage(share) as carry_on:
            anneal(
                self.schedule,
                judge,
                moves,
                self._random,
                steps,
                hot,
                lambda done: not enough() and carry_on(done),
            )


def _packable_windows(schedule: Schedule) -> int:
    """How many windows are for whole spots and take in all of a break, or of its part between pins."""
    stretches = set(schedule.stretches)
    whole = (own for v, own in zip(schedule.valuations, schedule.windows, strict=True) if v.whole)
    return sum(window in stretches for own in whole for window in own)
