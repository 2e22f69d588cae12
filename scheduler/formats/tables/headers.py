"""Which column is which, from a header in any order, letter case and usual wording."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

_UNITS = {
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds"], "s"),
    **dict.fromkeys(["m", "min", "mins", "minute", "minutes", "mm:ss", "m:ss"], "min"),
    **dict.fromkeys(["h", "hr", "hrs", "hour", "hours"], "h"),
    **dict.fromkeys(["hh:mm", "h:mm"], "h:mm"),
}
_LAST_WORD = re.compile(r"(.+?)[\s_(\[,/-]+(?:in[ _])?([a-z:]+)\.?[)\]]?")
# Remarks that change nothing. Any other, such as (UTC) or (frames), might, so it is not passed over.
_REMARK = re.compile(
    r"[(\[](?:optional|required|local(?: time)?|24 ?h|y(?:es)?/no?|h?h:mm:ss|[dmy]+(?:\W[dmy]+){2})[)\]]"
)
_LONGEST = 60


def _key(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


@dataclass(frozen=True)
class Column:
    place: int
    name: str
    unit: str = ""


class Vocabulary:
    def __init__(self, columns: Mapping[str, Sequence[str]]) -> None:
        self._names = {_key(word): name for name, words in columns.items() for word in words}
        self._names |= {_key(name): name for name in columns}

    def column(self, place: int, heading: str) -> Column | None:
        if len(heading) > _LONGEST:
            return None
        heading = _REMARK.sub("", heading.casefold()).strip(" *:")
        split = _LAST_WORD.fullmatch(heading)
        if split and split[2] in _UNITS and not heading.endswith("y(s)") and _key(split[1]) in self._names:
            return Column(place, self._names[_key(split[1])], _UNITS[split[2]])
        name = self._names.get(_key(heading))
        return Column(place, name, _UNITS.get(heading, "")) if name else None

    def columns(self, cells: Sequence[str]) -> list[Column]:
        """The known columns. A synonym is ignored if another column has the proper name."""
        found = [column for place, cell in enumerate(cells) if (column := self.column(place, cell))]
        proper = [column for column in found if _key(cells[column.place]) == _key(column.name)]
        taken = {column.name for column in proper}
        return [column for column in found if column in proper or column.name not in taken]

    def near_misses(self, cells: Sequence[str]) -> dict[str, str]:
        """Headings that look meant for a column that the header lacks, each with that column."""
        present = {column.name for column in self.columns(cells)}
        absent = {_key(name): name for name in self._names.values() if name not in present}
        return {
            cell: absent[alike[0]]
            for place, cell in enumerate(cells)
            if len(cell) <= _LONGEST and not self.column(place, cell)
            if (alike := get_close_matches(_key(cell.partition("(")[0]), absent, cutoff=0.85))
        }
