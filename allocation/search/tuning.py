"""The values that tune the general search and the choice between schedules. No rule or floor rests on them.

Worth is counted in log airtime, and so is heat: 0.02 is one advertiser losing 2%.
`spots/tuning.py` has the values of the compiled search.
"""

from typing import NamedTuple


class Worth(NamedTuple):
    """What counts beside airtime."""

    moving_all_approved: float = 0.03
    """The share of `nash` that it would cost to move every approved slot."""
    owed_tie: float = 1e-4
    """How much more the airtime of the one owed most counts: enough to decide a tie and no more."""
    owed_turn: float = 10
    """What serving the one owed most is worth beyond serving the one owed least."""
    real_gain: float = 1.01
    """A rise in `nash` or `promises_kept` by no more than this factor could be the luck of another seed."""
    ceiling_score: float = 0.9999
    """The score that counts as reaching the ceiling, which whole seconds can seldom reach exactly."""


class Steps(NamedTuple):
    """How many moves each stage tries, at an effort of 1."""

    whole_spot_work: float = 2.5
    """A day with whole spots gets up to this many times the moves, as they cannot even out by stretching."""
    owed_part: int = 3
    """Deciding who goes without takes one in so many of the steps for `nash`."""
    between_checks: int = 64
    """Between two looks at the progress, and at whether to stop."""

    def for_nash(self, advertisers: int, windows: int, work: float) -> float:
        """A base that is smaller on a day of few windows or few advertisers, and more for each advertiser."""
        base = min(400 * windows, 500 * advertisers**2, work * 16_000)
        return base + work * 80 * advertisers

    def for_envy(self, advertisers: int) -> int:
        return max(min(200 * advertisers, 1800), 6 * advertisers)

    def for_loosening(self, advertisers: int) -> int:
        return min(100 * advertisers, 8000 + 20 * advertisers)

    def for_spreading(self, advertisers: int) -> int:
        return min(100 * advertisers, 6000 + 10 * advertisers)


class Heat(NamedTuple):
    """Among a few advertisers every move is a big one, so it takes more heat to leave a dead end."""

    cold: float = 0.0003
    """At which every stage ends."""
    approved_part: int = 8
    """When planning again, the first heat is at most one in so many parts of the cost of moving a slot."""

    def hot(self, advertisers: int) -> float:
        """At which raising `nash` starts."""
        return max(0.02, 1 / advertisers)

    def warm(self, advertisers: int) -> float:
        """At which the later stages start."""
        return max(0.003, 2 / advertisers**2)


class Move(NamedTuple):
    tries: int = 6
    """How many places a move looks at before it gives up."""
    cells: int = 512
    """The day is cut into this many cells, to look up who wants a time."""
    gather_below: int = 5
    """An owner with less airtime than this many least lengths may need one long slot to get its share."""
    reach: int = 2
    """How many slots on each side of an edit give way to it."""
    reach_with_whole_spots: int = 5
    """Whole spots only slide, so it takes more."""


class Packing(NamedTuple):
    """When, and how much, the compiled search is used."""

    longest_break: int = 3600
    """`best` leaves a day of whole spots to it alone if no break is longer."""
    most_spots: int = 2_000_000
    """A day on which the limits add up to more whole spots gets the general search alone."""
    least_effort: float = 0.3
    """On a day of short breaks, it gets at least this share of its usual effort."""

    def share_of_work(self, packable: float) -> float:
        """It is small until nearly all windows are `packable`: whole breaks, wanted for whole spots."""
        return 0.9 * packable**4


class Restarts(NamedTuple):
    """A small day is quickly searched, but full of dead ends, so `best` keeps the best of several runs."""

    most: int = 6
    budget: int = 48
    """Runs times advertisers stays within this."""
    whole_spot_cost: int = 4
    """One with whole spots counts as this many: its runs are slower, and packing leaves its dead ends."""
    enough_score: float = 0.998
    enough_ties: int = 3
    """No more runs are made after one reaches that score, or this many tie for the best."""


class EnvyRemoval(NamedTuple):
    most_watched: int = 1000
    """`best` ignores envy among more advertisers, as an account of every pair is not worth the memory."""
    price: float = 2
    """What a second of envy costs, in seconds of a typical advertiser's airtime."""
    trimmable: float = 0.12
    """The share of its airtime that an owner should be able to lose without losing a slot."""
    extra_slot: float = 0.15
    """What each slot costs that leaves it less to lose than that."""
    forgiven: tuple[float, ...] = (0.04, 0.02, 0.01, 0)
    """The share of airtime up to which each round overlooks envy. Small envy is cheap to trim afterwards."""
    aimed: float = 0.8
    """While there is envy, the share of moves that start from a slot of one of the two concerned."""
    second_moves: float = 1.5
    """Without envy, a second move follows the first this many times in as many moves as there are slots."""
    few_cuts: int = 16
    """Where fewer cuts than this would end one rival's envy, they are chosen one at a time."""
    most_attempts: int = 5
    attempts_budget: int = 1000
    """Attempts times advertisers stays within this, so that a large day gets one attempt."""

    def bearable_cost(self, attempts: int, advertisers: int) -> float:
        """Ending envy for this much of the score is not worth another attempt. It grows with work done."""
        return 0.015 * max(1, attempts * advertisers / 30)


WORTH = Worth()
STEPS = Steps()
HEAT = Heat()
MOVE = Move()
PACKING = Packing()
RESTARTS = Restarts()
ENVY = EnvyRemoval()
