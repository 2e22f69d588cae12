"""What a table holds beyond what is read: columns that are ignored, and rows that are left out."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import islice

from scheduler.errors import Refused
from scheduler.formats.cells import Line, cell_at
from scheduler.formats.options import Ambiguous, Options
from scheduler.formats.spelling import name_key
from scheduler.formats.tables.headers import heading_key, labels

MOST_VALUES = 50
_EXAMPLES = 3
_CHANNELS = ("channel", "channelname", "channelid", "station", "stationname", "service", "sender", "kanal")
_CALLED_OFF = re.compile(r"(?i)cancel+ed|void|deleted|on hold|inactive|withdrawn|rejected|expired")


def names_a_channel(heading: str) -> bool:
    return heading_key(heading) in _CHANNELS


class Leftovers:
    """Call `begin` with each header, and then `keeps` with every line under it."""

    def __init__(self, options: Options, drops_cancelled: bool = False) -> None:
        self._options, self._drops_cancelled = options, drops_cancelled
        self._statuses: list[tuple[int, str]] = []
        self.cancelled: dict[int, str] = {}
        """By row, what marks it as that."""
        self._values: dict[str, dict[str, int]] = defaultdict(dict)  # by heading, each with its first row
        self._ignored: list[tuple[int, dict[str, int]]] = []
        self._tests: list[tuple[int, str, set[str]]] = []
        self._refused: dict[str, dict[str, None]] = defaultdict(dict)
        self._channels: dict[str, None] = {}
        self._channel_at: int | None = None
        self.kept = self.left_out = 0

    def begin(self, headings: Sequence[str], used: Collection[int]) -> None:
        names = labels(headings)
        keys = list(map(heading_key, names))
        wanted = defaultdict(set)
        for heading, value in self._options.keep:
            if heading_key(heading) not in keys:
                raise Refused(f"The table has no heading “{heading}”. Its headings are: {', '.join(names)}.")
            wanted[keys.index(heading_key(heading))].add(name_key(value))
        settled = {heading_key(heading) for heading, _ in self._options.columns}
        free = [place for place in range(len(names)) if place not in used and place not in wanted]
        self._channel_at = next(
            (p for p in free if names_a_channel(names[p]) and keys[p] not in settled), None
        )
        if self._channel_at is not None and self._options.guide_channel:
            wanted[self._channel_at].add(name_key(self._options.guide_channel))
        self._statuses = [(p, names[p]) for p in free if self._drops_cancelled and keys[p] not in settled]
        self._tests = [(place, names[place], values) for place, values in wanted.items()]
        self._ignored = [(place, self._values[names[place]]) for place in free if place not in wanted]

    def keeps(self, line: Line) -> bool:
        number, cells = line
        for place, heading, values in self._tests:
            if name_key(cell := cell_at(cells, place)) not in values:
                if len(self._refused[heading]) < MOST_VALUES:
                    self._refused[heading][cell] = None
                self.left_out += 1
                return False
        for place, heading in self._statuses:
            if _CALLED_OFF.fullmatch(cell := cell_at(cells, place)) and cell.casefold() != "expired":
                self.cancelled[number] = f"“{cell}” under “{heading}”"
                return False
        for place, seen in self._ignored:
            if (cell := cell_at(cells, place)) and len(seen) < MOST_VALUES:
                seen.setdefault(cell, number)
        if self._channel_at is not None and len(self._channels) < 10 * MOST_VALUES:
            self._channels[cell_at(cells, self._channel_at)] = None
        self.kept += 1
        return True

    def refuse_what_is_unsettled(self) -> None:
        if self.left_out and not self.kept and not self.cancelled:
            raise Refused(f"No row has the value to keep. {self._others()}")
        channels = {name_key(name): name for name in self._channels if name}
        if len(channels) > 1:
            choices = {name: name for name in channels.values()}
            raise Ambiguous("The table has rows for several channels. Choose one.", "guide_channel", choices)

    def notes(self) -> Iterator[str]:
        if self.left_out:
            yield f"Rows left out, as chosen: {self.left_out:,}. {self._others()}"

    def warnings(self, used: Collection[str] = ()) -> Iterator[str]:
        """`used` are headings that the caller has found a use for."""
        for number, mark in islice(self.cancelled.items(), MOST_VALUES):
            yield f"Row {number} says {mark}, and is left out."
        if len(self.cancelled) > MOST_VALUES:
            yield f"So are {len(self.cancelled) - MOST_VALUES:,} more rows like these."
        filled = {heading: seen for heading, seen in self._values.items() if seen and heading not in used}
        if filled:
            named = "; ".join(f"“{heading}” ({_some(list(seen))})" for heading, seen in filled.items())
            yield f"{'These columns are' if len(filled) > 1 else 'This column is'} ignored: {named}."
        for heading, seen in filled.items():
            if value := next(filter(_CALLED_OFF.fullmatch, seen), None):
                yield (
                    f"Row {seen[value]} says “{value}” under “{heading}”, and is loaded all the same. "
                    "To leave such rows out, keep only those with another value there."
                )

    def _others(self) -> str:
        return " ".join(f"Under “{h}” they have: {_some(list(v), 10)}." for h, v in self._refused.items())


def _some(values: Sequence[str], most: int = _EXAMPLES) -> str:
    shown = [value if len(value) <= 30 else f"{value[:29]}…" for value in values[:most]]
    if len(values) > most:
        shown.append("…")
    return ", ".join(value or "nothing" for value in shown)
