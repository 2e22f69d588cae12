"""Which column is which, from a header in any order, letter case and usual wording."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches

from scheduler.errors import Refused

_UNITS = {
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds"], "s"),
    **dict.fromkeys(["m", "min", "mins", "minute", "minutes", "mm:ss", "m:ss"], "min"),
    **dict.fromkeys(["h", "hr", "hrs", "hour", "hours"], "h"),
    **dict.fromkeys(["hh:mm", "h:mm"], "h:mm"),
}
_LAST_WORD = re.compile(r"(.+?)[\s_(\[,/-]+(?:in[ _])?([a-z:]+)\.?[)\]]?")
# Remarks that change nothing. Any other, such as (UTC) or (frames), might, so it is not passed over.
_REMARK = re.compile(
    r"[(\[](?:optional|required|local(?: time)?|24 ?h|y(?:es)?/no?"
    r"|h?h:?mm:?ss(?:[:;]ff)?|[dmy]+(?:\W[dmy]+){2}|yyyymmdd)[)\]]"
)
_LONGEST = 60
_IN_WORDS = {
    "min_length": "slot length",
    "max_per_break": "most per break",
    "max_total": "most airtime per day",
    "weight": "shares",
    "am_pm": "AM or PM",
    "played": "length played",
    "code": "cart or code",
}

Words = Mapping[str, Sequence[str]]


def heading_key(heading: str) -> str:
    """The same for headings that differ only in case, spaces and marks, unless marks are all there is."""
    return re.sub(r"[\W_]+", "", heading.casefold()) or heading.strip()


def column_in_words(name: str) -> str:
    """A column as pages and refusals call it."""
    return _IN_WORDS.get(name) or name.replace("_", " ")


def labels(headings: Sequence[str]) -> list[str]:
    """A name for each column that tells it from the others, even if its heading is empty or repeated."""
    seen, found = Counter[str](), []
    for place, heading in enumerate(headings):
        seen[key := heading_key(heading)] += 1
        found.append(
            (heading if seen[key] == 1 else f"{heading} ({seen[key]})") if key else f"Column {place + 1}"
        )
    return found


@dataclass(frozen=True)
class Kind:
    """What a table of one kind may look like."""

    columns: Words
    """Each column, and its other names."""
    layouts: Sequence[Sequence[str]]
    """The columns that a header must name. If no header has the first of these, the next will do."""
    fallbacks: Words = field(default_factory=dict)
    """Names that count only if no better heading names the column. A column may be listed here alone."""
    rename: Callable[[Collection[str]], Mapping[str, str]] = lambda _: {}
    """Given a header's keys, those that mean another column than usual in that company."""
    headerless: Callable[[list[str]], Sequence[str] | None] = lambda _: None
    """Given the first row of a table without a header, its columns by position."""
    by_machine: bool = False
    """A program wrote it, so it has no ditto marks or misspelt headings.

    It may have unquoted commas, or columns of a fixed width.
    """
    is_of_orders: bool = False
    """Numbers under its weekdays count spots, and a row that is marked as cancelled is left out."""

    @property
    def names(self) -> list[str]:
        return list({**self.columns, **self.fallbacks})


@dataclass(frozen=True)
class Column:
    place: int
    name: str
    unit: str = ""


class Vocabulary:
    """`chosen` pairs a heading with the column that a person picked for it. An empty name ignores it."""

    def __init__(self, kind: Kind, chosen: Sequence[tuple[str, str]] = ()) -> None:
        self._kind = kind
        self._names = {heading_key(word): name for name, words in kind.columns.items() for word in words}
        self._names |= {heading_key(name): name for name in kind.columns}
        self._fallbacks = {
            heading_key(word): name for name, words in kind.fallbacks.items() for word in (name, *words)
        }
        known = {heading_key(name): name for name in kind.names} | {"": ""}
        if unknown := [name for _, name in chosen if heading_key(name) not in known]:
            raise Refused(f"“{unknown[0]}” is not a column. Choose from: {', '.join(kind.names)}.")
        self._chosen = {heading_key(heading): known[heading_key(name)] for heading, name in chosen}

    def knows(self, heading: str) -> bool:
        return self.is_chosen(heading) or any(_find(0, heading, w) for w in (self._names, self._fallbacks))

    def is_chosen(self, heading: str) -> bool:
        return bool(self._chosen) and heading_key(heading) in self._chosen

    def columns(self, cells: Sequence[str]) -> list[Column]:
        """In order of precedence: a chosen heading, a column's own name, its other names, and fallbacks."""
        keys = [heading_key(cell[: 10 * _LONGEST]) for cell in (labels(cells) if self._chosen else cells)]
        given = {**self._kind.rename(set(keys) - set(self._chosen)), **self._chosen}
        free = [(place, cell) for place, cell in enumerate(cells) if keys[place] not in given]
        usual = [column for place, cell in free if (column := _find(place, cell, self._names))]
        ranks = [
            [
                self._given(place, cells[place], name)
                for place, key in enumerate(keys)
                if (name := given.get(key))
            ],
            [column for column in usual if keys[column.place] == heading_key(column.name)],
            usual,
            [column for place, cell in free if (column := _find(place, cell, self._fallbacks))],
        ]
        found: list[Column] = []
        for rank in ranks:
            names, places = {column.name for column in found}, {column.place for column in found}
            found += [column for column in rank if column.name not in names and column.place not in places]
        return sorted(found, key=lambda column: column.place)

    def _given(self, place: int, heading: str, name: str) -> Column:
        usual = _find(place, heading, self._names)
        return usual if usual and usual.name == name else Column(place, name, _unit(heading))

    def near_misses(self, cells: Sequence[str]) -> dict[str, str]:
        """Headings that look meant for a column that the header lacks, each with that column."""
        present = {column.name for column in self.columns(cells)}
        absent = {heading_key(name): name for name in self._kind.columns if name not in present}
        return {
            cell: absent[alike[0]]
            for cell in cells
            if len(cell) <= _LONGEST and not self.knows(cell)
            if (alike := get_close_matches(heading_key(cell.partition("(")[0]), absent, cutoff=0.85))
        }


def _find(place: int, heading: str, names: Mapping[str, str]) -> Column | None:
    if len(heading) > _LONGEST:
        return None
    heading = _plain(heading)
    split = _LAST_WORD.fullmatch(heading)
    if split and split[2] in _UNITS and not heading.endswith("y(s)") and heading_key(split[1]) in names:
        return Column(place, names[heading_key(split[1])], _UNITS[split[2]])
    name = names.get(heading_key(heading))
    return Column(place, name, _UNITS.get(heading, "") if name != heading else "") if name else None


def _unit(heading: str) -> str:
    """Only one in brackets, since a heading that Fairslot does not know may end in anything."""
    found = re.search(r"[(\[](?:in )?([a-z:]+)\.?[)\]]$", _plain(heading))
    return _UNITS.get(found[1], "") if found else ""


def _plain(heading: str) -> str:
    return _REMARK.sub("", heading.casefold()).strip(" *:")
