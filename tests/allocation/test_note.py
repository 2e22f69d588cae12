"""What a result tells the operator about promises."""

import pytest

from allocation import Problem, Result, audit
from tests.allocation.ruled_days import spots


@pytest.mark.parametrize(
    ("promised", "note"), [(30, ""), (60, "Some advertisers get fewer spots than they were promised.")]
)
def test_it_says_when_a_promise_is_not_kept(promised, note):
    everyone = spots("bakery", [(0, 60)], promised=promised), spots("garage", [(0, 60)])
    slots = {"bakery": ((0, 30),), "garage": ((30, 60),)}
    assert Result("best", 0, 1, slots, audit(Problem(60, everyone), slots), 30, "finished").note == note
