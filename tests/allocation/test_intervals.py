from hypothesis import given

from allocation.intervals import intersect, merge, subtract, total
from tests.allocation.days import intervals, seconds


def test_merge_sorts_joins_and_drops_empty_intervals():
    assert merge([(8, 9), (2, 4), (0, 2), (1, 3), (6, 6)]) == [(0, 4), (8, 9)]


@given(intervals(20, max_size=5), intervals(20, max_size=5))
def test_operations_agree_with_sets_of_seconds(a, b):
    def as_intervals(members):
        return merge((second, second + 1) for second in members)

    assert seconds(merge(a)) == seconds(a)
    assert intersect(a, b) == as_intervals(seconds(a) & seconds(b))
    assert subtract(a, b) == as_intervals(seconds(a) - seconds(b))
    assert total(a) == len(seconds(a))
