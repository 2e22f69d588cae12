"""What a playout log says, whatever its format."""

from dataclasses import dataclass, field
from datetime import datetime


@dataclass(frozen=True, slots=True)
class Status:
    """What a row says against its having played."""

    words: str
    """They follow “Row 7”."""
    has_failed: bool
    """It surely did not play."""


NO_LENGTH = Status("played for 0 s", has_failed=True)


@dataclass(eq=False, slots=True)
class Entry:
    """One item that was played, unless it has a status."""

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
    status: Status | None = None
    streamer: str = ""
    """Who was on air live, in place of the player."""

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
    has_planned_lengths: bool = False
    """So a short one proves a cut, but a whole one proves nothing."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
