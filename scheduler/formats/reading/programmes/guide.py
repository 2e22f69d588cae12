"""What a file of programmes says, whatever its format."""

import unicodedata
from dataclasses import dataclass, field
from datetime import datetime, time
from typing import NamedTuple

from scheduler.clock import Clock
from scheduler.errors import Refused
from scheduler.formats import spelling
from scheduler.habits import DATE_FORMATS, dated, timed, timed_end

MOST_PROGRAMMES = 200_000
LONGEST_TITLE = 200

_DAY = DATE_FORMATS["ymd"]


class Airing(NamedTuple):
    starts_at: datetime
    ends_at: datetime
    title: str

    def describe(self, clock: Clock) -> str:
        start, end = clock.local(self.starts_at), clock.local(self.ends_at)
        last_day = "" if end.date() == start.date() else f"{dated(end, _DAY)} "
        opens, closes = timed(start.time()), timed(end.time())
        return f"{dated(start, _DAY)} {opens} to {last_day}{closes}"


class Weekly(NamedTuple):
    days: int
    start: time
    end: time
    title: str

    def describe(self, clock: Clock) -> str:
        start, end = timed(self.start), timed_end(self.end)
        return f"{spelling.write_days(self.days)} {start} to {end}"


@dataclass
class Guide:
    airings: set[Airing] = field(default_factory=set)
    weekly: set[Weekly] = field(default_factory=set)
    span: tuple[datetime, datetime] | None = None  # the time that its dated airings cover
    repeated: set[Airing] = field(default_factory=set)  # the airings that it lists more than once
    warnings: list[str] = field(default_factory=list)
    assumed_utc: bool = False  # a warning offers the channel's clock for times without an offset

    def cover(self, start: datetime, end: datetime) -> None:
        """Count this time as covered by the guide, even if nothing airs in it."""
        first, last = self.span or (start, end)
        self.span = min(first, start), max(last, end)

    def add_airing(self, airing: Airing, clock: Clock) -> None:
        if airing.ends_at <= airing.starts_at:
            self.warnings.append(
                f"“{airing.title}” on {dated(clock.local(airing.starts_at))} is left out: "
                "it has no length, or the clocks skip the whole of it."
            )
            return
        if airing in self.airings:
            self.repeated.add(airing)
        self.airings.add(airing)
        self.cover(airing.starts_at, airing.ends_at)
        check_count(len(self.airings))


def check_count(count: int) -> None:
    if count > MOST_PROGRAMMES:
        raise Refused(f"The file holds more than the limit of {MOST_PROGRAMMES:,} programmes.")


def read_title(text: str) -> str:
    """One line that fits. A guide comes from elsewhere, so a long or missing title does not stop it."""
    title = " ".join(unicodedata.normalize("NFC", text).replace("\0", "").split()) or "Untitled"
    return title if len(title) <= LONGEST_TITLE else f"{title[: LONGEST_TITLE - 1]}…"
