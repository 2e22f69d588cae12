"""What a playout log says, whatever its format.

A row may say that it did not play. Each player has its own column and words for that.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache

_PLAYED = re.compile(
    r"\b(ok(ay)?|play(ed|ing)?|aired|on air|broadcast(ed)?|start(ed)?|complete(d)?|finished|done"
    r"|success(ful)?|succeeded|ran|no errors?)\b"
)
_FAILED = re.compile(
    r"\b((failed to|(did |could |can )?not|didn t|never) (play(ed)?|air(ed)?|run|start(ed)?|broadcast)"
    r"|miss(ed|ing)?|skip(ped)?|(?<!no )err(ors?)?|fail(ed|ure)?|dropped|cancell?ed|deleted|removed|bumped"
    r"|pre ?empted|discarded|rejected|expired|un(played|aired)|dnp|no (audio|play)|(file )?not found)\b"
)
_UNSURE = re.compile(
    r"\b(not|scheduled|pending|queued|cued|waiting|abort(ed)?|stopped|interrupted|partial(ly)?|incomplete)\b"
)
_YES, _NO = {"1", "y", "yes", "true", "x", "✓", "✔"}, {"0", "n", "no", "false"}

# Headings
_OF_STATUS = re.compile(r"\b(\w*status|state|result|outcome|disposition)\b")
_OF_SUCCESS = re.compile(
    r"((is|was|has) ?)?(played|aired|broadcasted|ok|success(ful)?|completed?|done|ran)( ok)?"
)
_OF_REMARKS = re.compile(r"\b(note|comment|remark|message|detail|info|reason)s?\b")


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
    is_dated: bool = True
    """The log gives its date, and not only its time."""
    is_unfinished: bool = False
    """Its line has no ending, in a log that may grow. It can prove only that something aired."""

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
    may_grow: bool = False
    last_row_looks_whole: bool = False
    """Even if its line has no ending."""
    doubt: str = ""
    """Why it may lack spots that aired in its hours."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def statuses(rows: Mapping[int, Mapping[str, str]]) -> tuple[dict[int, Status], set[str]]:
    """Takes each row's cells by heading, under its number.

    Returns the status of each row that may not have played, and the headings that told of that.
    """
    columns: dict[str, dict[int, str]] = defaultdict(dict)
    for number, cells in rows.items():
        for heading, cell in cells.items():
            columns[heading][number] = cell
    found: dict[int, Status] = {}
    telling = set()
    for heading, column in columns.items():
        counts = Counter(column.values())
        has_failed = _read_column(_words(heading), counts)
        if has_failed or _OF_STATUS.search(_words(heading)):
            telling.add(heading)
        for number, cell in column.items():
            if cell in has_failed and (has_failed[cell] or number not in found):
                said = f"“{cell[:80]}”" if cell else "nothing"
                found[number] = Status(f"has {said} under “{heading}”", has_failed[cell])
    return found, telling


def shape_of(text: str) -> str:
    """The same for texts that differ only in their digits."""
    return re.sub(r"\d", "0", text)


def may_tell_of_failure(heading: str) -> bool:
    words = _words(heading)
    return any(pattern.search(words) for pattern in (_FAILED, _OF_STATUS, _OF_SUCCESS, _OF_REMARKS))


def is_a_flag(cell: str) -> bool:
    """As opposed to a length, which a column named `played` may also hold."""
    return cell in ("0", "1") or not any(map(str.isdigit, cell))


def _read_column(heading: str, counts: Counter[str]) -> dict[str, bool]:
    """The cells that speak against a play: True for those that are sure of it."""
    words = {cell: _words(cell) for cell in counts}
    if _FAILED.search(heading):  # such as “Skipped” or “Error message”
        harmless = _NO | {"", "-", "none", "ok", "no error"}
        return {c: w in _YES or bool(_FAILED.search(w)) for c, w in words.items() if w not in harmless}
    is_whether = _OF_SUCCESS.fullmatch(heading) and all(map(is_a_flag, counts))
    if is_whether and not (_YES | _NO).isdisjoint(words.values()):
        against = [c for c, w in words.items() if w not in _YES and not _says_played(w)]
        return {cell: words[cell] in _NO or _says_failed(words[cell]) for cell in against}
    played = {cell for cell in counts if _PLAYED.fullmatch(words[cell])}
    if is_whether or _OF_STATUS.search(heading) or 2 * sum(counts[cell] for cell in played) >= counts.total():
        return _read_statuses(words, counts)
    if _OF_REMARKS.search(heading):
        return {cell: bool(_FAILED.fullmatch(w)) for cell, w in words.items() if _FAILED.search(w)}
    return {cell: True for cell in counts if _FAILED.fullmatch(words[cell])}


def _read_statuses(words: Mapping[str, str], counts: Counter[str]) -> dict[str, bool]:
    """Where no word is known to mean played, one that most rows have is taken to."""
    played = {cell for cell in counts if _says_played(words[cell])}
    [(usual, count)] = counts.most_common(1)
    is_known = words[usual] in _NO - {"0"} or _FAILED.search(words[usual]) or _UNSURE.search(words[usual])
    if not played and not is_known and 2 * count > counts.total():
        played = {usual}
    return {cell: _says_failed(words[cell]) for cell in counts if cell not in played}


def _says_played(words: str) -> bool:
    is_for = words in ("yes", "y", "true") or _PLAYED.search(words)
    return bool(is_for) and not _FAILED.search(words) and not _UNSURE.search(words)


def _says_failed(words: str) -> bool:
    """“Played with errors” says neither."""
    rest, failures = _FAILED.subn("", words)
    return words in ("no", "false") or (failures > 0 and not _PLAYED.search(rest))


@lru_cache(maxsize=2**12)
def _words(text: str) -> str:
    """`NotPlayed` and `NOT_PLAYED` are both “not played”."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200])
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold())) or text
