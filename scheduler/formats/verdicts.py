"""A schedule's audit in plain words."""

import math
from typing import Any


def closeness(audit: dict[str, Any]) -> str:
    """How far the schedule can be from the fairest, rounded against it so that the claim is true."""
    if not audit["score"]:
        return ""  # with someone left out, or nobody to serve, the measure says nothing
    gap = max(1, math.ceil(1000 * (1 - audit["score"]))) / 10
    return f"Within {gap:g}% of the fairest possible."
