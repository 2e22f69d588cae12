"""The station rules that the paper's two methods cannot follow. They take no notice of `previous` and `owed`.

Operators read these refusals, so they use the names that the pages give the methods.
"""

from collections.abc import Sequence
from typing import NoReturn

from allocation.paper.valuation import Valuation
from allocation.problem.day import InvalidProblem


def only_equals(valuations: Sequence[Valuation]) -> Sequence[Valuation]:
    """Let through a day on which each stands alone with one share: no pin, promise or rule of distance."""
    first_of: dict[str, str] = {}
    for valuation in valuations:
        name, category = valuation.name, valuation.category
        if valuation.advertiser.promised:
            _refuse(f"{name} has been promised a number of spots")
        if valuation.separation:
            _refuse(f"{name} has a separation between its spots")
        if owner := valuation.advertiser.owner:
            _refuse(f"{name} is a campaign of its owner, {owner}")
        if valuation.weight > 1:
            _refuse(f"{name} has more than one share")
        if valuation.advertiser.pinned:
            _refuse(f"{name} has a pinned slot")
        if category and first_of.setdefault(category, name) != name:
            _refuse(f"{first_of[category]} and {name} are competitors, and must be kept apart")
    return valuations


def only_unlimited(valuations: Sequence[Valuation]) -> Sequence[Valuation]:
    """Let through a day on which each takes slots of any length, and any amount of them."""
    for valuation in valuations:
        if valuation.whole:
            _refuse(f"{valuation.name} has an advertisement of an exact length")
        if valuation.cap:
            _refuse(f"{valuation.name} has a daily limit")
    return valuations


def _refuse(cause: str) -> NoReturn:
    raise InvalidProblem(
        f"This method cannot plan this day, because {cause}. "
        "Choose “Fairest overall” or “No envy”, which follow every station rule."
    )
