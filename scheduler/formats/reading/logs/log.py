"""What a playout log says, whatever its format."""

from dataclasses import dataclass, field
from datetime import datetime


@dataclass(eq=False, slots=True)
class Entry:
    """One item that was played."""

    row: int
    instants: tuple[datetime, ...]
    """When it began. A time in the hour that the clocks repeat may be either of two."""
    title: str
    artist: str = ""
    code: str = ""
    slot_id: str = ""
    """As in the traffic log that Fairslot wrote."""
    seconds: int | None = None
    """For how long it really played."""

    def __str__(self) -> str:
        return " – ".join(filter(None, [self.code, self.artist, self.title]))


@dataclass
class Log:
    source: str
    entries: list[Entry] = field(default_factory=list)
    only_spots: bool = False
    """It lists no music, so every row that matches no slot is worth a mention."""
    merges_repeats: bool = False
    """An item that plays twice running makes one row."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
