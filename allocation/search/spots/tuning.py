"""The values that tune the search for whole spots. No rule or floor rests on them.

Compiled code reads `MOVE` and `EVENNESS` as constants. So they are named tuples, which numba can take, and
they stay in this package, where `code_cache` notices a change.
"""

from typing import NamedTuple

FROZEN = 1e-9
"""The heat at which no worth is given up."""


class Round(NamedTuple):
    """One spell of annealing. A pair is a value at the start and at the end."""

    steps: float
    """For each option on the board."""
    heat: tuple[float, float]
    """At 0.02, a move that costs one advertiser 2% of its airtime is often kept."""
    scatter: float
    """The price of the square root of a bin's room, in temperatures."""
    evenness: tuple[float, float] = (2, 2)
    """The price of spacing and spread, in temperatures."""
    relocating: int = 50
    """In a hundred moves, how many move one of an owner's spots instead of adding one."""
    regret: float = 0
    """If above zero, it follows the ceiling's hints, and a spot costs this many times its regret."""


class Rounds(NamedTuple):
    """A stage takes its rounds in turn. Each gets out of dead ends that the others do not."""

    promising: tuple[Round, ...] = (
        Round(100, heat=(0.2, 0.01), scatter=0.5, evenness=(0, 0)),
        Round(100, heat=(0.4, 0.02), scatter=1, evenness=(0, 0)),
    )
    sharing: tuple[Round, ...] = (
        Round(170, heat=(0.04, 0.003), scatter=3),
        Round(170, heat=(0.03, 0.002), scatter=10),
        Round(170, heat=(0.1, 0.004), scatter=1),
    )
    guided: tuple[Round, ...] = (
        Round(170, heat=(0.04, 0.003), scatter=1, regret=3),
        Round(170, heat=(0.025, 0.002), scatter=3, regret=3),
        Round(170, heat=(0.1, 0.004), scatter=1, regret=3),
        Round(170, heat=(0.1, 0.004), scatter=0.3, regret=0.5),
    )
    """Instead of `sharing` where the ceiling gives hints."""
    around_promises: tuple[Round, ...] = (
        Round(170, heat=(0.06, 0.004), scatter=1, evenness=(0, 0), regret=1),
        Round(170, heat=(0.03, 0.003), scatter=1, evenness=(0, 0), regret=1),
    )
    """Instead of `guided` on a day with promises. The hints count less, as they know little of separation."""
    filling: tuple[Round, ...] = (
        Round(80, heat=(0.05, 0.002), scatter=12),
        Round(170, heat=(0.03, 0.002), scatter=10),
    )
    """For a day that might hold all that everyone asks for, perhaps only to the second."""
    spares: Round = Round(20, heat=(0.03, 0.003), scatter=1, evenness=(0, 0), regret=1)
    """For a large day of a run that is nearly all promised, where only a few spare spots are left."""
    spacing: Round = Round(30, heat=(FROZEN, FROZEN), scatter=0, evenness=(30, 300), relocating=100)
    rotating: Round = Round(60, heat=(FROZEN, FROZEN), scatter=0, evenness=(7, 200), relocating=100)

    settling: float = 0.08
    """The share of a round, at its end, that is frozen."""
    approved_heat: float = 0.5
    """When planning again, the first heat is at most this much of the cost of moving one approved spot."""
    steps_between_checks: int = 4000
    """Between two looks at the progress, and at whether to stop."""


class Budget(NamedTuple):
    """The most rounds of each stage, and what ends it sooner."""

    promising: int = 4
    """After the first of each kind."""
    hopeless: float = 0.01
    """A large board does not get those if the first ones leave this much of the promises broken."""
    filling: int = 10
    planning_again: int = 2
    sharing: tuple[int, int] = (4, 330_000)
    """The most rounds, and about how many steps they may take."""
    sharing_with_promises: tuple[int, int] = (10, 700_000)
    """Promises make dead ends deeper."""
    sharing_score: float = 0.9995
    """No further round of sharing starts after this score."""
    least_sharing: float = 0.2
    """On a large board, a round of sharing keeps at least this share of its steps."""
    persisting: int = 30
    """The further rounds of a small board."""
    persisting_score: float = 0.997
    """They end when the score reaches this."""
    spacing_effort: float = 5
    """Effort beyond this goes to fairness alone."""


class Size(NamedTuple):
    """A board's size is about its number of options. A round's steps are in proportion to it."""

    least: int = 200
    most: int = 50_000
    places_per_option: int = 4
    """A board of few options in long breaks counts so many places for a spot as one option."""
    taper_from: int = 3000
    taper: float = 0.25
    """Beyond that many options, each adds only this much to the size."""
    small: int = 400
    """Up to this size, one dead end costs much and rounds are cheap."""
    large: int = 1500
    """From this size, rounds are cut short where little is to be gained."""
    most_with_balances: int = 1500
    """Later days make up for a shorter search. So only promises get rounds of a larger size."""


class Move(NamedTuple):
    tries: int = 8
    """How many places an evicted spot looks at."""
    pushing: int = 40
    """In a hundred that find none, how many evict others in their turn."""
    most_pushes: int = 3
    """How many may do so in one move."""
    work_per_step: int = 400
    """A move counts as one more step each time that it looks at so many spots, as in a very long break."""


class Hinting(NamedTuple):
    """How closely a round follows the ceiling's hints."""

    unlikely: float = 0.001
    """An option with this much regret is tried about a third as often as one with none."""
    pull: float = 0.2
    """Each spot away from the fair share costs this much of a spot's price."""


class Evenness(NamedTuple):
    """What each aim counts beside an owner's whole `spacing`. `rotation` explains the surplus."""

    spread: float = 4.0
    stretch_surplus: float = 2.2
    break_surplus: float = 0.05
    level: float = 0.1
    """If a break is one spot fuller or emptier than its owners' even parts would make it."""
    most_rotated: int = 12
    """An owner with more spots in the day is heard in every stretch anyway."""
    most_lacking: int = 3
    """In one break. So an order that is given new times does not crowd into them to catch up."""
    fitting_rounds: int = 40
    """For working out the even parts."""
    running_orders: int = 12
    """How many orders are tried in a break where windows may rule some out."""


ROUNDS = Rounds()
BUDGET = Budget()
SIZE = Size()
MOVE = Move()
HINTING = Hinting()
EVENNESS = Evenness()
