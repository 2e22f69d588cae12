"""A statement's spots as a table."""

from collections.abc import Sequence

from scheduler.formats.writing.spreadsheets import write_csv
from scheduler.models import Slot

COLUMNS = ["planned", "aired", "seconds", "advertiser", "campaign", "advertisement", "outcome", "source"]


def statement_csv(slots: Sequence[Slot]) -> bytes:
    """If the slots are on several channels, a last column says which."""
    columns = COLUMNS + ["channel"] * (len({slot.schedule.channel_id for slot in slots}) > 1)
    return write_csv(columns, (statement_row(slot)[: len(columns)] for slot in slots))


def statement_row(slot: Slot) -> list[str | int]:
    day, play = slot.schedule.day, slot.known_play
    return [
        day.local(slot.start).isoformat(),
        day.clock.local(play.at).isoformat() if play and play.at else "",
        slot.length,
        slot.advertiser.name,
        slot.campaign,
        str(slot.heard or ""),
        slot.outcome,
        play.source if play else "",
        slot.schedule.channel.name,
    ]
