"""Refusing drafts that would give a request more spots than it ordered."""

from collections.abc import Sequence

from scheduler.clock import monday_of
from scheduler.display_style import dated
from scheduler.errors import Refused
from scheduler.models import Party, Schedule
from scheduler.wording import spots_in_words
from scheduler.workflows.ledger.request_week import Tally
from scheduler.workflows.ledger.weeks import week_of


class Excess(Refused):
    pass


def refuse_excess(drafts: Sequence[Schedule], only: Party | None = None) -> None:
    """Refuse drafts of one channel that, if approved together, would give a request more than its number.

    With `only`, it is about a spot just added to that line by hand, and other days' drafts count too.
    """
    advice = (
        "Remove one of its other spots first, or raise the order."
        if only
        else "If this week's other drafts give it fewer, approve them together. Otherwise plan the day again."
    )
    for monday in {monday_of(draft.date) for draft in drafts if draft.uncut}:
        for tally in week_of(drafts[0].channel, monday, with_drafts=bool(only), instead=drafts):
            party = tally.request.party
            if tally.number is not None and only in (None, party) and (excess := _excess(tally)):
                raise Excess(f"{party} would have {excess}. {advice}")


def _excess(tally: Tally) -> str:
    """In words, if its slots pass its number, and by more than the approved ones do."""
    if progress := tally.progress:
        if tally.spots <= max(progress.room + tally.make_goods, len(tally.counted(tally.approved))):
            return ""
        in_all = progress.placed_elsewhere + tally.spots - tally.make_goods
        return f"{spots_in_words(in_all)} in all, and its order is for {progress.total}"
    if tally.spare(tally.slots) <= max(tally.make_goods, tally.spare(tally.approved)):
        return ""
    fullest = max(tally.pools(tally.counted(tally.slots)), key=tally.spare_in)
    if fullest.day:
        has, when, number = len(fullest.slots), f"on {dated(fullest.day)}", fullest.ordered
    else:
        has, when, number = tally.spots, f"in the week from {dated(tally.monday)}", tally.number or 0
    return f"{spots_in_words(has)} {when}, and its order is for {number}"
