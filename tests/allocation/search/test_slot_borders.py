from itertools import product
from math import prod

from hypothesis import given
from hypothesis import strategies as st

from allocation.search.slot_borders import lay_out


def claims(most, weight):
    edges = st.integers(0, 5), st.integers(6, 12)
    return st.lists(st.tuples(*edges, st.integers(1, 3), most, st.integers(0, 6), weight), max_size=4)


def layouts(claims, start, end):
    if not claims:
        yield []
        return
    opens, closes, least, most, _, _ = claims[0]
    for begins, ends in product(range(max(start, opens), end), range(min(end, closes) + 1)):
        if least <= ends - begins <= most:
            yield from ([(begins, ends), *rest] for rest in layouts(claims[1:], ends, end))


@given(claims(most=st.just(99), weight=st.just(1)))
def test_the_layout_is_the_fairest_for_its_order(claims):
    def fairness(slots):
        return prod(end - start + c[4] for (start, end), c in zip(slots, claims, strict=True))

    found, possible = lay_out(claims, 1, 11), list(layouts(claims, 1, 11))
    if possible:
        assert found in possible
        assert fairness(found) == max(map(fairness, possible))
    else:
        assert found is None


@given(claims(most=st.integers(3, 6), weight=st.integers(1, 3)))
def test_a_layout_heeds_most_lengths_and_is_found_whenever_there_is_one(claims):
    assert lay_out(claims, 1, 11) in (list(layouts(claims, 1, 11)) or [None])


def test_time_is_shared_by_weight_up_to_the_most_length():
    claims = [(0, 100, 5, 10, 0, 9), (0, 100, 5, 99, 0, 2), (0, 100, 5, 99, 0, 1)]
    assert lay_out(claims, 0, 100) == [(0, 10), (10, 70), (70, 100)]


def test_time_that_neither_neighbour_wants_is_skipped():
    assert lay_out([(0, 4, 2, 99, 0, 1), (7, 20, 2, 99, 0, 1), (0, 20, 2, 99, 3, 1)], 0, 20) == [
        (0, 4),
        (7, 15),
        (15, 20),
    ]
