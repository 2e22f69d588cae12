"""How proportional a schedule can be: the worst case (Theorem 5), and the least β of one day (γ)."""

from fractions import Fraction

import pytest

from allocation import METHODS, allocate
from benchmarks.engine.gamma import least_beta, tiny_day
from tests.allocation.days import day, floors, outcomes, value

ROUNDING = 1e-9


def takers(n):
    return [method for method in METHODS if n == 2 or method != "cut-and-choose"]


def theorem_3(n):
    return Fraction(2 * (n - 1), n)


def worst_case(n, least, epsilon):
    """The cinema wants n − 1 intervals of 2λ − ε, and a kiosk wants the middle of each.

    A kiosk's 2n seconds are enough for a floor above zero, and fewer than ε. So wherever it is served,
    neither side of it is as long as λ.
    """
    starts = range(0, 2 * least * (n - 1), 2 * least)
    middles = [start + least - epsilon // 2 for start in starts]
    kiosks = {f"kiosk {i}": ([(middle - n, middle + n)], 1) for i, middle in enumerate(middles)}
    return day(starts.stop, cinema=([(s, s + 2 * least - epsilon) for s in starts], least), **kiosks)


@pytest.mark.parametrize(("n", "method"), [(n, method) for n in range(2, 8) for method in takers(n)])
def test_theorem_5_no_method_beats_the_bound_of_theorem_3(n, method):
    least, epsilon = 1000, 16
    result = allocate(worst_case(n, least, epsilon), method, effort=0.05)
    assert [name for name, slots in result.slots.items() if not slots] == ["cinema"]
    beta = result.audit.measures.proportionality
    assert beta == pytest.approx((2 - epsilon / least) * (n - 1) / n)
    assert 0.99 * theorem_3(n) < beta <= theorem_3(n)


@pytest.mark.parametrize("n", [2, 3])
def test_theorem_5_nor_does_any_other_schedule(n):
    """One that leaves a kiosk out has a β of 2, which is worse."""
    least, epsilon = 20, 8
    assert least_beta(worst_case(n, least, epsilon)) == (2 - Fraction(epsilon, least)) * Fraction(n - 1, n)


def gamma_by_brute_force(problem):
    """Theorem 3 says that some schedule keeps the floors, so the most proportional one does."""
    everyone = floors(problem)
    shares = [(Fraction(value(problem, a, problem.offered), len(everyone)), a.min_length) for a in everyone]
    return min(
        max((share - airtime) / least for (share, least), airtime in zip(shares, airtimes, strict=True))
        for airtimes in outcomes(problem)
    )


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("n", [2, 3, 4])
def test_every_method_lies_between_gamma_and_theorem_3(n, seed):
    problem = tiny_day(n, seed, seconds=16)
    gamma = least_beta(problem)
    assert gamma == gamma_by_brute_force(problem)
    for method in takers(n):
        beta = allocate(problem, method, effort=0.05).audit.measures.proportionality
        assert gamma - ROUNDING <= beta <= theorem_3(n) + ROUNDING
