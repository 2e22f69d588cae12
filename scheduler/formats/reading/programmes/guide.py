"""What a file of programmes says, whatever its format, and what is wrong in it.

A guide that someone else made loads without its faulty parts, and says so.
Rows whose end only looks mistyped load with a warning. A programme wholly inside another is ordinary.
"""

import re
import unicodedata
from bisect import bisect_left
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import datetime, time
from itertools import accumulate, pairwise
from typing import NamedTuple

from scheduler.clock import DAY, HOUR, Clock
from scheduler.display_style import DATE_FORMATS, dated, moment, timed, timed_end
from scheduler.errors import Refused
from scheduler.formats import spelling
from scheduler.formats.options import Options
from scheduler.formats.tables.sources import decode

MOST_PROGRAMMES = 200_000
LONGEST_TITLE = 200

_DAY = DATE_FORMATS["ymd"]

MOST_NAMED = 100
_CONTROLS = bytes([*range(1, 9), *range(14, 26)])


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


@dataclass
class Flaws:
    left_out: list[tuple[str, str]] = field(default_factory=list)  # what, and why
    remarks: dict[str, None] = field(default_factory=dict)  # in order, once each
    lost_airings: bool = False

    def leave_out(self, what: str, why: object) -> None:
        self.left_out.append((what, str(why)[:300]))

    def remark(self, warning: str) -> None:
        self.remarks[warning] = None

    def add_airing(self, guide: Guide, airing: Airing, clock: Clock) -> None:
        self.lost_airings |= airing.ends_at <= airing.starts_at
        guide.add_airing(airing, clock)

    def report(self, guide: Guide, clock: Clock) -> None:
        """Add the warnings to the guide, or refuse it if the flaws left nothing."""
        left_out = dict.fromkeys(self.left_out)
        if left_out and not guide.airings:
            raise Refused("\n".join(_first([f"{what}: {why}" for what, why in left_out], "faults")))
        guide.warnings = _first(guide.warnings, "warnings")
        guide.warnings += _first([f"{what} is left out. {why}" for what, why in left_out], "left out")
        if left_out or self.lost_airings:
            guide.warnings.append(
                "If what is left out was loaded before, this file removes its airings in the period that "
                "the file covers. To keep them, load a corrected file instead."
            )
        guide.warnings += _first(self.remarks, "warnings")
        if guide.repeated:
            guide.warnings.append(_name_duplicates(guide.repeated, clock))


def _name_duplicates(repeated: set[Airing], clock: Clock) -> str:
    by_title: dict[str, list[Airing]] = {}
    for airing in sorted(repeated):
        by_title.setdefault(airing.title, []).append(airing)
    named = [
        f"“{title}” on {moment(clock.local(first.starts_at))}" + (f" and {len(rest)} more" if rest else "")
        for title, (first, *rest) in by_title.items()
    ]
    return f"Listed more than once: {'; '.join(_first(named, 'titles')).removesuffix('.')}. Each loads once."


def _first(lines: Collection[str], kind: str) -> list[str]:
    more = len(lines) - MOST_NAMED
    return [*list(lines)[:MOST_NAMED], *([f"And {more:,} more {kind}."] if more > 0 else [])]


def quoted(text: str) -> str:
    return f"“{text}”" if len(text) <= 60 else f"“{text[:59]}…”"


def decode_past_damage(content: bytes, options: Options, flaws: Flaws) -> str:
    """A few control characters, or letters cut in half, neither stop a guide nor hide its encoding."""
    if b"\0" in content:  # UTF-16 has such bytes in its letters
        return decode(content, options)
    clean = content.translate(None, _CONTROLS)
    if 0 < len(content) - len(clean) < len(content) / 50:
        flaws.remark("The file holds control characters, which are ignored.")
        content = clean
    text = content.decode(errors="replace")
    if not options.encoding and "\ufffd" in text and (mended := text.encode()) != content:
        whole = len(text) - len(text.encode("ascii", "ignore")) - text.count("\ufffd")
        if whole >= 4 * len(re.findall("\ufffd+", text)) and whole >= text.count("\ufffd"):
            flaws.remark("Some characters in the file are damaged. In a title, they show as �.")
            content = mended
    return decode(content, options)


class Stretch(NamedTuple):
    """A row's time on air, in seconds."""

    start: int
    end: int
    row: int
    title: str
    wraps: bool  # its end reads no later than its start, so it was taken for the next day's


def find_backward_steps(stretches: list[Stretch]) -> list[str]:
    """Listings put the small hours under the evening's date, which makes such a row a day early."""
    return [
        f"Row {later.row}, “{later.title}”, follows row {earlier.row}, but its date puts it a day earlier. "
        "If it airs after midnight, give it the next date."
        for earlier, later in pairwise(stretches)
        if later.start < earlier.start
        and abs(later.start + DAY - earlier.end) <= 2 * HOUR
        and later.row > earlier.row
    ]


def find_overruns(stretches: list[Stretch]) -> list[str]:
    ordered = sorted(stretches, key=lambda stretch: (stretch.start, -stretch.end))
    starts = [stretch.start for stretch in ordered]
    aired = [0, *accumulate(stretch.end - stretch.start for stretch in ordered)]
    warnings: dict[int, str] = {}
    for index, stretch in enumerate(ordered):
        past = bisect_left(starts, stretch.end)
        if past <= index + 1:
            continue
        first, last = ordered[index + 1], ordered[past - 1]
        name = f"Row {stretch.row}, “{stretch.title}”,"
        mostly_taken = 2 * (aired[past] - aired[index + 1]) > stretch.end - stretch.start
        if (first.start, first.end) == (stretch.start, stretch.end):
            warnings[stretch.row] = f"{name} is on at the same time as row {first.row}, “{first.title}”."
        elif stretch.wraps and mostly_taken:
            rows = f"row {first.row}" if first.row == last.row else f"rows {first.row} to {last.row}"
            warnings[stretch.row] = f"{name} ends the next day and runs over {rows} after it. Check its end."
        elif last.end > stretch.end:
            warnings.setdefault(stretch.row, f"{name} runs over the start of row {last.row}. Check its end.")
    return [warnings[row] for row in sorted(warnings)]
