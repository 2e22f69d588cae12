"""A statement's spots as a table."""

from collections.abc import Sequence

from scheduler.formats.writing.spreadsheets import write_csv
from scheduler.models import Slot

COLUMNS = ["planned", "aired", "seconds", "advertiser", "campaign", "advertisement", "outcome", "source"]


def statement_csv(slots: Sequence[Slot]) -> bytes:
    """If the slots are on several channels, a last column says which."""
    columns = COLUMNS + ["channel"] * (len({slot.schedule.channel_id for slot in slots}) > 1)
    return write_csv(columns, ([row[name] for name in columns] for row in map(statement_row, slots)))


def statement_row(slot: Slot) -> dict[str, str | int]:
    day, play = slot.schedule.day, slot.known_play
    return {
        "planned": day.local(slot.start).isoformat(),
        "aired": day.clock.local(play.at).isoformat() if play and play.at else "",
        "seconds": slot.seconds_heard,
        "advertiser": slot.advertiser.name,
        "campaign": slot.campaign,
        "advertisement": str(slot.heard or ""),
        "outcome": slot.outcome,
        "source": play.source if play else "",
        "channel": slot.schedule.channel.name,
    }
