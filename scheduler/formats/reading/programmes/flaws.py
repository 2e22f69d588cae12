"""What is wrong in a guide that someone else made. It loads without those parts, and says so."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from scheduler.clock import Clock
from scheduler.errors import Refused
from scheduler.formats.options import Options
from scheduler.formats.reading.programmes.guide import Airing, Guide
from scheduler.formats.tables.decoding import decode
from scheduler.habits import moment

MOST_NAMED = 100
_CONTROLS = bytes([*range(1, 9), *range(14, 26)])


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
