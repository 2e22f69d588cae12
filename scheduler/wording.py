"""A schedule's audit and slots in plain words."""

import math
from typing import Any

from scheduler.clock import BroadcastDay
from scheduler.formats.spelling import write_length
from scheduler.models import Pin, Slot


def closeness(audit: dict[str, Any]) -> str:
    """How far the schedule can be from the fairest. The gap is rounded up, so that the claim is true."""
    if not audit["score"] or not audit["measures"]["advertisers"]:
        return ""  # with someone left out, or nobody to serve, the measure says nothing
    gap = max(1, math.ceil(1000 * (1 - audit["score"]))) / 10
    return f"Within {gap:g}% of the fairest possible."


def envy(measures: dict[str, Any]) -> str:
    envious, far = measures["envious"], measures["envious_beyond_one_slot"]
    if not envious:
        return "Nobody would rather have another's slots."
    extent = f"{far} of them by more than one slot" if far else "none by more than one slot"
    return f"{_advertisers(envious)} would rather have another's slots, {extent}."


def shortfall(measures: dict[str, Any]) -> str:
    if count := measures["below_floor"]:
        return f"{_advertisers(count)} below the guaranteed minimum."
    return "Everyone has at least the guaranteed minimum."


def slot_in_words(slot: Slot | Pin, day: BroadcastDay) -> str:
    return f"{slot.advertiser} at {day.local(slot.start):%H:%M:%S} ({write_length(slot.end - slot.start)})"


def _advertisers(count: int) -> str:
    return f"{count} advertiser{'' if count == 1 else 's'}"
