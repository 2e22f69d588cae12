"""The paper's methods know nothing of promises, separation or owners, and say so."""

import pytest

from allocation import Advertiser, InvalidProblem, Problem, allocate


@pytest.mark.parametrize("method", ["moving-knife", "cut-and-choose"])
@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ({"promised": 30}, "bakery has been promised a number of spots"),
        ({"separation": 600}, "bakery has a separation between its spots"),
        ({"owner": "the mill"}, "bakery is a campaign of its owner, the mill"),
    ],
)
def test_each_rule_is_refused_by_name(method, rule, cause):
    times = ((0, 120),)
    advertisers = (Advertiser("garage", times, 30), Advertiser("bakery", times, 30, whole_spots=True, **rule))
    with pytest.raises(InvalidProblem, match=f"cannot plan this day, because {cause}. Choose"):
        allocate(Problem(120, advertisers, times), method)
