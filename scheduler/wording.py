"""A schedule's audit and slots in plain words."""

import math
from collections.abc import Sequence
from typing import Any

from scheduler.clock import BroadcastDay
from scheduler.display_style import dated, exact, money, timed, timed_end
from scheduler.formats.spelling import write_days, write_length
from scheduler.models import EarlierPrice, Pin, Request, Share, Slot, Window
from scheduler.models.schedules import Findings
from scheduler.models.terms import Terms

_ADVICE_FOR_OPERATOR = {
    "ask the station to free one": "unpin one",
    "Ask the station to add airtime there": "Add a slot there, or plan the day again",
    "Ask the station to add breaks, or to move": "Add breaks, or move",
    "Ask for shorter slots or for more times": "Give the request shorter slots or more times",
    "Ask for more times": "Give the request more times",
    "Ask for a higher limit": "Raise the limit",
}


def for_operator(reason: str) -> str:
    """The audit words its advice for the advertiser, who has to ask. An operator can act."""
    for asking, acting in _ADVICE_FOR_OPERATOR.items():
        reason = reason.replace(asking, acting)
    return reason


def closeness(audit: Findings, shares: Sequence[Share]) -> str:
    """How far the schedule can be from the fairest. The gap is rounded up, so that the claim is true."""
    if not audit["score"] or not audit["measures"]["advertisers"]:
        return ""  # with someone left out, or nobody to serve, the measure says nothing
    gap = max(1, math.ceil(1000 * (1 - audit["score"]))) / 10
    aside = ", given earlier days" if any(share.balance for share in shares) else ""
    return f"Within {gap:g}% of the fairest possible{aside}."


def heard_and_asking(shares: Sequence[Share]) -> tuple[int, int]:
    """In advertisers, not lines. Filler is not asking, nor is an order with no spot due on the day."""
    asking = {s.advertiser_id for s in shares if s.airtime or (s.due != 0 and not s.filler)}
    return len({share.advertiser_id for share in shares if share.airtime}), len(asking)


def promises(shares: Sequence[Share]) -> str:
    promised = [share for share in shares if share.promised and share.due]
    due = sum(share.due or 0 for share in promised)
    kept = sum(min(share.due or 0, share.airtime // share.spot) for share in promised)
    if cut := sum(share.is_cut for share in shares):
        return f"{spots_in_words(kept)} placed today. This week cannot hold {cut} of its promises in full."
    if kept < due:
        return f"{kept} of the day's {due} promised spots are placed."
    return f"{spots_in_words(due)} promised for this day, and placed." if due else ""


def envy(measures: dict[str, Any]) -> str:
    envious, far = measures["envious"], measures["envious_beyond_one_slot"]
    if not envious:
        return "Nobody would rather have another's slots."
    extent = f"{far} of them by more than one slot" if far else "none by more than one slot"
    return f"{counted(envious, 'advertiser')} would rather have another's slots, {extent}."


def shortfall(measures: dict[str, Any]) -> str:
    if count := measures["below_floor"]:
        return f"{counted(count, 'advertiser')} below the guaranteed minimum."
    return "Everyone has at least the guaranteed minimum."


def slot_in_words(slot: Slot | Pin, day: BroadcastDay) -> str:
    return f"{slot.party} at {exact(day.local(slot.start))} ({write_length(slot.end - slot.start)})"


def moment_in_words(day: BroadcastDay, second: int) -> str:
    return f"{dated(day.local(second))} at {exact(day.local(second))}"


def terms_in_words(terms: Terms) -> list[str]:
    parts = [f"{'spots of' if terms.whole_spots else 'slots of at least'} {write_length(terms.min_length)}"]
    if terms.number:
        parts.append(f"{number_in_words(terms)}{', promised' if terms.promised else ''}")
    if terms.filler:
        parts.append("as filler")
    if terms.max_per_break:
        parts.append(f"at most {terms.max_per_break} a break")
    if terms.max_total:
        parts.append(f"up to {write_length(terms.max_total)} a day")
    if terms.has_price:
        parts.append(price_in_words(terms))
    if terms.reference:
        parts.append(f"reference {terms.reference}")
    return parts


def request_in_words(request: Request, windows: Sequence[Window]) -> str:
    return "; ".join([str(request), *terms_in_words(request), *map(window_in_words, windows)])


def number_in_words(terms: Terms) -> str:
    return (
        f"{spots_in_words(terms.number or 0)} {terms.period.label}" if terms.period else "as many as is fair"
    )


def price_in_words(terms: Terms | EarlierPrice) -> str:
    if terms.price is not None:
        return f"{money(terms.price)} a spot"
    return "no price" if terms.price_per_month is None else f"{money(terms.price_per_month)} a month"


def window_in_words(window: Window) -> str:
    times = f"{timed(window.start)}–{timed_end(window.end)}"
    return f"{write_days(window.days)} {f'during {window.programme}' if window.programme else times}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def a_few(lines: Sequence[str], most: int) -> str:
    more = f"; and {len(lines) - most:,} more" if len(lines) > most else ""
    return "; ".join(lines[:most]) + more


def spots_in_words(count: int) -> str:
    return counted(count, "spot")


def amount(seconds: float, spot: int) -> str:
    """Airtime in spots of this length, or as a time where `spot` is 0."""
    if not spot:
        return write_length(round(seconds))
    count = round(seconds / spot, 1)
    return spots_in_words(int(count)) if count == int(count) else f"{count:,} spots"
