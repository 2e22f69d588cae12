"""The station rules that the paper's methods cannot follow, and say so."""

import pytest

from allocation import Advertiser, InvalidProblem, Problem, allocate

BOTH = ["moving-knife", "cut-and-choose"]
SPOTS = {"whole_spots": True}


def two_shops(**options):
    bakery = Advertiser("bakery", [(0, 100)], 10, category="food")
    return Problem(100, (bakery, Advertiser("garage", [(0, 100)], 10, **options)), [(0, 100)])


@pytest.mark.parametrize(
    ("methods", "rule", "cause"),
    [
        (["cut-and-choose"], SPOTS, "garage has an advertisement of an exact length"),
        (["cut-and-choose"], {"max_total": 50}, "garage has a daily limit"),
        (BOTH, {"weight": 2}, "garage has more than one share"),
        (BOTH, {"category": "food"}, "bakery and garage are competitors, and must be kept apart"),
        (BOTH, {"pinned": [(0, 10)]}, "garage has a pinned slot"),
        (BOTH, SPOTS | {"promised": 30}, "garage has been promised a number of spots"),
        (BOTH, SPOTS | {"separation": 600}, "garage has a separation between its spots"),
        (BOTH, {"owner": "the mill"}, "garage is a campaign of its owner, the mill"),
    ],
)
def test_each_rule_is_refused_by_name(methods, rule, cause):
    for method in methods:
        with pytest.raises(InvalidProblem) as refusal:
            allocate(two_shops(**rule), method)
        assert str(refusal.value) == (
            f"This method cannot plan this day, because {cause}. "
            "Choose “Fairest overall” or “No envy”, which follow every station rule."
        )


@pytest.mark.parametrize("method", BOTH)
def test_history_and_a_category_of_one_are_ignored(method):
    problem = two_shops(previous=[(0, 10)], owed=60, category="cars")
    assert allocate(problem, method).slots == allocate(two_shops(), method).slots
