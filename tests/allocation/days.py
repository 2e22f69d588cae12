"""Days to test on, and slow second-by-second answers to compare the engine with."""

from fractions import Fraction
from functools import cache
from itertools import groupby, product
from random import Random

import pytest
from hypothesis import assume
from hypothesis import strategies as st

from allocation import Advertiser, Problem

searches = pytest.mark.parametrize("method", ["best", "envy-free"])


def day(length, breaks=None, **requests):
    """day(60, bakery=([(0, 30)], 10)): each request is its windows and its minimum length."""
    return Problem(length, tuple(Advertiser(name, *request) for name, request in requests.items()), breaks)


def intervals(length, **sizes):
    pair = st.lists(st.integers(0, length), min_size=2, max_size=2, unique=True)
    return st.lists(pair.map(lambda edges: tuple(sorted(edges))), **sizes)


@st.composite
def days(draw, length, most, longest_slot):
    request = st.tuples(intervals(length, min_size=1, max_size=3), st.integers(1, longest_slot))
    requests = draw(st.lists(request, min_size=1, max_size=most))
    breaks = draw(st.none() | intervals(length, min_size=1, max_size=4))
    return day(length, breaks, **{f"shop {i}": request for i, request in enumerate(requests)})


@st.composite
def days_for_two(draw):
    """Both advertisers have wanted time."""
    request = st.tuples(intervals(80, min_size=1, max_size=4), st.integers(1, 15))
    problem = day(80, bakery=draw(request), garage=draw(request))
    assume(len(floors(problem)) == 2)
    return problem


def airtimes(verdict):
    return [report.airtime for report in verdict.advertisers.values()]


def seconds(intervals):
    return {second for start, end in intervals for second in range(start, end)}


def useful(problem, advertiser, piece):
    """The seconds of the set `piece` that lie in long enough runs of wanted time."""
    ordered = sorted(piece & seconds(advertiser.windows) & seconds(problem.offered))
    runs = [[s for _, s in run] for _, run in groupby(enumerate(ordered), lambda pair: pair[1] - pair[0])]
    return {second for run in runs if len(run) >= advertiser.min_length for second in run}


def value(problem, advertiser, slots):
    return len(useful(problem, advertiser, seconds(slots)))


def floors(problem):
    """Theorem 3's exact guarantee, for each advertiser with usable time."""
    usable = {a: total for a in problem.advertisers if (total := value(problem, a, problem.offered))}
    n = len(usable)
    return {a: Fraction(total, n) - Fraction(2 * a.min_length * (n - 1), n) for a, total in usable.items()}


def outcomes(problem):
    """The airtimes of every schedule that keeps the floors, in the order of floors(problem)."""
    guaranteed = floors(problem)
    wanted = [(useful(problem, a, seconds(problem.offered)), a.min_length) for a in guaranteed]

    @cache
    def after(start):
        if start == problem.length:
            return {(0,) * len(wanted)}
        found = set(after(start + 1))
        for i, (free, least) in enumerate(wanted):
            end = start
            while end in free:
                end += 1
                if end - start >= least:
                    found |= {(*rest[:i], rest[i] + end - start, *rest[i + 1 :]) for rest in after(end)}
        return found

    return [got for got in after(0) if all(g >= f for g, f in zip(got, guaranteed.values(), strict=True))]


def envy_free_outcomes(problem):
    """Like outcomes(problem), but only of the schedules in which nobody envies another."""
    guaranteed = floors(problem)
    worth = cache(lambda advertiser, piece: len(useful(problem, advertiser, piece)))
    found = set()
    for owners in product([None, *guaranteed], repeat=problem.length):
        pieces = {a: frozenset(s for s, owner in enumerate(owners) if owner is a) for a in guaranteed}
        if all(
            worth(a, own) == len(own) >= guaranteed[a]
            and all(worth(a, p) <= len(own) for p in pieces.values())
            for a, own in pieces.items()
        ):
            found.add(tuple(map(len, pieces.values())))
    return found


def radio_day(advertisers):
    """Sixteen short breaks, and requests that overlap heavily."""
    random = Random(advertisers)
    breaks = [(start, start + random.choice([150, 180, 240])) for start in range(0, 14400, 900)]
    windows = [(0, 7200), (3600, 10800), (7200, 14400), (0, 14400)]
    requests = {
        f"shop {i}": ([random.choice(windows)], random.choice([15, 30, 60])) for i in range(advertisers)
    }
    return day(14400, breaks, **requests)
