from itertools import product
from math import prod

from hypothesis import given
from hypothesis import strategies as st

from allocation.search.layout import lay_out

claim = st.tuples(st.integers(0, 5), st.integers(6, 12), st.integers(1, 3), st.integers(0, 6))


def layouts(claims, start, end):
    if not claims:
        yield []
        return
    opens, closes, least, _ = claims[0]
    for begins, ends in product(range(max(start, opens), end), range(min(end, closes) + 1)):
        if ends - begins >= least:
            yield from ([(begins, ends), *rest] for rest in layouts(claims[1:], ends, end))


@given(st.lists(claim, max_size=4))
def test_the_layout_is_the_fairest_for_its_order(claims):
    def fairness(slots):
        return prod(end - start + c[3] for (start, end), c in zip(slots, claims, strict=True))

    found, possible = lay_out(claims, 1, 11), list(layouts(claims, 1, 11))
    if possible:
        assert found in possible
        assert fairness(found) == max(map(fairness, possible))
    else:
        assert found is None


def test_time_that_neither_neighbour_wants_is_skipped():
    assert lay_out([(0, 4, 2, 0), (7, 20, 2, 0), (0, 20, 2, 3)], 0, 20) == [(0, 4), (7, 15), (15, 20)]
